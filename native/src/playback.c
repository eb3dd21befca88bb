/* A stream's packets through a decoder, each with the one after it, and cut to the stream's length. */
#include "ringlet.h"

void ringlet_playback_init(ringlet_playback *playback, const ringlet_reader *reader) {
    playback->reader = *reader;
    playback->samples_left = reader->stream.samples;
    ringlet_decoder_init(&playback->decoder, reader->stream.rate, 0);
    ringlet_next_packet(&playback->reader, &playback->next);
}

int ringlet_playback_read(ringlet_playback *playback, int16_t *pcm) {
    if (playback->samples_left == 0) return 0;
    const ringlet_bytes packet = playback->next;
    ringlet_next_packet(&playback->reader, &playback->next);
    int count = ringlet_decode(&playback->decoder, packet, playback->next, pcm);
    if (count > playback->samples_left) count = (int)playback->samples_left;
    playback->samples_left -= count;
    return count;
}
