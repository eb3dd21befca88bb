/* ringlet_receiver, as codec/live/decoder.py puts it together. */
#include "options.h"
#include "playout.h"
#include "resampling.h"

struct ringlet_receiver {
    bool is_enhanced;
    int version, delay;
    int64_t parts[]; /* a decoder or an enhancer, and then the resampling; or in format 2, a playout */
};

static size_t source_size(bool is_enhanced) { return is_enhanced ? ringlet_enhancer_size() : sizeof(ringlet_decoder); }

static rl_resampling *receiver_resampling(ringlet_receiver *receiver) {
    return (void *)((char *)receiver->parts + source_size(receiver->is_enhanced));
}

size_t ringlet_receiver_size(const ringlet_receiver_options *options) {
    rl_mode mode;
    if (rl_receiver_mode(options, &mode) != RINGLET_OK) return sizeof(ringlet_receiver);
    if (mode.version == 2) return sizeof(ringlet_receiver) + rl_playout_size(options->model != NULL);
    const size_t plain = rl_resampling_size(mode.coded_rate, options->rate);
    const size_t with_top = options->model && options->top_band ? rl_resampling_size(TOP_RATE, options->rate) : 0;
    return sizeof(ringlet_receiver) + source_size(options->model != NULL) + (plain > with_top ? plain : with_top);
}

/* Each of these two returns the delay. */
static int start_decoder_or_enhancer(ringlet_receiver *receiver, const rl_mode *mode,
                                     const ringlet_receiver_options *options) {
    int32_t made_rate = mode->coded_rate;
    int late_ms = 0;
    if (receiver->is_enhanced) {
        ringlet_enhancer *enhancer = (void *)receiver->parts;
        ringlet_enhancer_init(enhancer, options->model, made_rate, options->first_frame);
        if (options->top_band) made_rate = ringlet_enhancer_add_top_band(enhancer, options->rate);
        late_ms = 1000 * ringlet_enhancer_delay(enhancer) / made_rate;
    } else {
        ringlet_decoder_init((void *)receiver->parts, made_rate, options->first_frame);
    }
    rl_resampling *resampling = receiver_resampling(receiver);
    rl_resampling_init(resampling, made_rate, options->rate, options->rate, late_ms);
    return resampling->delay;
}

static int start_playout(ringlet_receiver *receiver, const rl_mode *mode, const ringlet_receiver_options *options) {
    const int32_t widest_rate = options->top_band ? options->rate : 0;
    rl_playout_init((void *)receiver->parts, mode, options, widest_rate, false);
    const bool is_resampled = made_rate_of(mode, options->model, widest_rate) != options->rate;
    return options->rate * (enhancer_delay_ms(options->model) + (is_resampled ? RL_RESAMPLING_MS : 0)) / 1000;
}

ringlet_status ringlet_receiver_init(ringlet_receiver *receiver, const ringlet_receiver_options *options) {
    rl_mode mode;
    const ringlet_status status = rl_receiver_mode(options, &mode);
    if (status != RINGLET_OK) return status;
    receiver->is_enhanced = options->model != NULL;
    receiver->version = mode.version;
    receiver->delay = (mode.version == 1 ? start_decoder_or_enhancer : start_playout)(receiver, &mode, options);
    return RINGLET_OK;
}

static int receive_format_1(ringlet_receiver *receiver, ringlet_bytes packet, ringlet_bytes next, int16_t *pcm) {
    int16_t frame[TOP_RATE / FRAMES_PER_SECOND];
    if (receiver->is_enhanced) {
        ringlet_enhancer_decode((void *)receiver->parts, packet, next, frame);
    } else {
        ringlet_decode((void *)receiver->parts, packet, next, frame);
    }
    return rl_resampling_run(receiver_resampling(receiver), 1, frame, pcm);
}

int ringlet_receive_ahead(ringlet_receiver *receiver, ringlet_bytes packet, const ringlet_bytes *following,
                          size_t count, int16_t *pcm) {
    if (receiver->version == 2) return rl_playout_run((void *)receiver->parts, packet, following, count, pcm);
    return receive_format_1(receiver, packet, count > 0 ? following[0] : (ringlet_bytes){NULL, 0}, pcm);
}

int ringlet_receive(ringlet_receiver *receiver, ringlet_bytes packet, ringlet_bytes next, int16_t *pcm) {
    return ringlet_receive_ahead(receiver, packet, &next, 1, pcm);
}

int ringlet_receiver_delay(const ringlet_receiver *receiver) { return receiver->delay; }
