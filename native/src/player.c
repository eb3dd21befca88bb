/* ringlet_player: a stream of either format, as codec/files/playback.py decodes it. */
#include "playout.h"

struct ringlet_player {
    ringlet_playback playback;           /* Format 2 uses only its reader and its count of the samples left */
    int64_t samples_early;               /* the header's skip, and the enhancer's delay */
    ringlet_bytes ahead[1 + RL_MAX_LAG]; /* the next packet, and those that may hold its spares */
    int64_t source[];                    /* format 1's enhancer, or format 2's playout */
};

size_t ringlet_player_size(void) {
    const size_t playout = rl_playout_size(true), enhancer = ringlet_enhancer_size();
    return sizeof(ringlet_player) + (playout > enhancer ? playout : enhancer);
}

static int32_t start_format_1(ringlet_player *player, const ringlet_reader *reader, const ringlet_model *model,
                              bool top_band) {
    ringlet_playback_init(&player->playback, reader);
    if (model) ringlet_playback_enhance(&player->playback, (void *)player->source, model);
    return top_band ? ringlet_playback_add_top_band(&player->playback) : reader->stream.rate;
}

int32_t ringlet_player_init(ringlet_player *player, const ringlet_reader *reader, const ringlet_model *model,
                            int top_band) {
    const ringlet_stream *stream = &reader->stream;
    if (stream->version != 2) return start_format_1(player, reader, model, top_band);

    const rl_mode mode = {stream->version, stream->rate, stream->channels, stream->packet_ms / RL_FRAME_MS};
    const int32_t widest_rate = top_band ? stream->source_rate : 0;
    const int32_t rate = has_top_band(&mode) ? stream->rate : made_rate_of(&mode, model, widest_rate);
    const ringlet_receiver_options output = {
        .rate = rate, .model = model, .first_frame = stream->first_frame, .channels = stream->channels};
    rl_playout_init((void *)player->source, &mode, &output, widest_rate, true);

    const int64_t ratio = rate / stream->rate;
    player->playback.reader = *reader;
    player->playback.samples_left = stream->samples * ratio;
    player->samples_early = stream->skip * ratio + rate * enhancer_delay_ms(model) / 1000;
    for (int i = 0; i <= RL_MAX_LAG; i++) ringlet_next_packet(&player->playback.reader, &player->ahead[i]);
    return rate;
}

/* Past the last packet come lost ones, which push out what the enhancer holds. */
static int play_next(ringlet_player *player, int16_t *pcm) {
    const int count = rl_playout_run((void *)player->source, player->ahead[0], player->ahead + 1, RL_MAX_LAG, pcm);
    for (int i = 0; i < RL_MAX_LAG; i++) player->ahead[i] = player->ahead[i + 1];
    ringlet_next_packet(&player->playback.reader, &player->ahead[RL_MAX_LAG]);
    return count;
}

int ringlet_player_read(ringlet_player *player, int16_t *pcm) {
    ringlet_playback *playback = &player->playback;
    const ringlet_stream *stream = &playback->reader.stream;
    if (stream->version != 2) return ringlet_playback_read(playback, pcm);
    if (playback->samples_left == 0) return 0;
    int count = play_next(player, pcm);
    for (; player->samples_early >= count; player->samples_early -= count) play_next(player, pcm);
    count = trim_samples(pcm, count, stream->channels, (int)player->samples_early, &playback->samples_left);
    player->samples_early = 0;
    return count;
}
