/* ringlet_receiver, as codec/live/decoder.py puts it together. */
#include "options.h"
#include "resampling.h"

struct ringlet_receiver {
    bool is_enhanced;
    int delay;
    int64_t parts[]; /* a decoder or an enhancer, and then the resampling */
};

static size_t source_size(bool is_enhanced) { return is_enhanced ? ringlet_enhancer_size() : sizeof(ringlet_decoder); }

static rl_resampling *receiver_resampling(ringlet_receiver *receiver) {
    return (void *)((char *)receiver->parts + source_size(receiver->is_enhanced));
}

size_t ringlet_receiver_size(const ringlet_receiver_options *options) {
    if (rl_check_rates(options->rate, options->band) != RINGLET_OK) return sizeof(ringlet_receiver);
    const size_t plain = rl_resampling_size(rl_coded_rate(options->rate, options->band), options->rate);
    const size_t with_top = options->model && options->top_band ? rl_resampling_size(TOP_RATE, options->rate) : 0;
    return sizeof(ringlet_receiver) + source_size(options->model != NULL) + (plain > with_top ? plain : with_top);
}

ringlet_status ringlet_receiver_init(ringlet_receiver *receiver, const ringlet_receiver_options *options) {
    const ringlet_status status = rl_check_rates(options->rate, options->band);
    if (status != RINGLET_OK) return status;
    int32_t made_rate = rl_coded_rate(options->rate, options->band);
    int late_ms = 0;
    receiver->is_enhanced = options->model != NULL;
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
    receiver->delay = resampling->delay;
    return RINGLET_OK;
}

int ringlet_receive(ringlet_receiver *receiver, ringlet_bytes packet, ringlet_bytes next, int16_t *pcm) {
    int16_t frame[TOP_RATE / FRAMES_PER_SECOND];
    if (receiver->is_enhanced) {
        ringlet_enhancer_decode((void *)receiver->parts, packet, next, frame);
    } else {
        ringlet_decode((void *)receiver->parts, packet, next, frame);
    }
    return rl_resampling_run(receiver_resampling(receiver), frame, pcm);
}

int ringlet_receiver_delay(const ringlet_receiver *receiver) { return receiver->delay; }
