/* A stream's packets through a decoder, each with the one after it, and cut to the stream's length. */
#include "library.h"

void ringlet_playback_init(ringlet_playback *playback, const ringlet_reader *reader) {
    const ringlet_reader start = *reader;
    clear_bytes(playback, sizeof *playback);
    playback->reader = start;
    if (start.stream.version != 1) return;
    playback->samples = playback->samples_left = start.stream.samples;
    ringlet_decoder_init(&playback->decoder, start.stream.rate, 0);
    playback->has_next = ringlet_next_packet(&playback->reader, &playback->next) == RINGLET_OK;
}

void ringlet_playback_enhance(ringlet_playback *playback, ringlet_enhancer *enhancer, const ringlet_model *model) {
    if (playback->reader.stream.version != 1) return;
    ringlet_enhancer_init(enhancer, model, playback->reader.stream.rate, 0);
    playback->enhancer = enhancer;
    playback->samples_early = ringlet_enhancer_delay(enhancer);
}

int32_t ringlet_playback_add_top_band(ringlet_playback *playback) {
    const ringlet_stream *stream = &playback->reader.stream;
    if (!playback->enhancer) return stream->rate;
    const int32_t rate = ringlet_enhancer_add_top_band(playback->enhancer, stream->source_rate);
    playback->samples_left = playback->samples * (rate / stream->rate);
    playback->samples_early = ringlet_enhancer_delay(playback->enhancer);
    return rate;
}

static int next_frame(ringlet_playback *playback, int16_t *pcm) {
    if (playback->enhancer && !playback->has_next) return ringlet_enhancer_flush(playback->enhancer, pcm);
    const ringlet_bytes packet = playback->next;
    playback->has_next = ringlet_next_packet(&playback->reader, &playback->next) == RINGLET_OK;
    return playback->enhancer ? ringlet_enhancer_decode(playback->enhancer, packet, playback->next, pcm)
                              : ringlet_decode(&playback->decoder, packet, playback->next, pcm);
}

int ringlet_playback_read(ringlet_playback *playback, int16_t *pcm) {
    if (playback->samples_left == 0) return 0;
    int count = next_frame(playback, pcm);
    for (; playback->samples_early >= count; playback->samples_early -= count) next_frame(playback, pcm);
    count = trim_samples(pcm, count, 1, playback->samples_early, &playback->samples_left);
    playback->samples_early = 0;
    return count;
}
