/* ringlet_encoder, over the kernels of codec/encoder/calls.py. */
#include "options.h"
#include "resampling.h"

/* Its resampling follows it. */
struct ringlet_encoder {
    rl_CallEncoder state;
    ringlet_encoder_options first_options;
    bool has_avx2;
};

static void configure(ringlet_encoder *encoder, const ringlet_encoder_options *options) {
    const rl_Options chosen = rl_kernel_options(options);
    rl_configure_call(rl_coded_rate(options->rate, options->band), &chosen, &encoder->state);
}

size_t ringlet_encoder_size(const ringlet_encoder_options *options) {
    if (rl_check_rates(options->rate, options->band) != RINGLET_OK) return sizeof(ringlet_encoder);
    return sizeof(ringlet_encoder) + rl_resampling_size(options->rate, rl_coded_rate(options->rate, options->band));
}

ringlet_status ringlet_encoder_init(ringlet_encoder *encoder, const ringlet_encoder_options *options) {
    const ringlet_status status = rl_check_options(options, false);
    if (status != RINGLET_OK) return status;
    clear_bytes(encoder, sizeof *encoder);
    encoder->first_options = *options;
    encoder->has_avx2 = cpu_has_avx2();
    configure(encoder, options);
    rl_resampling_init((rl_resampling *)(encoder + 1), options->rate, (int32_t)encoder->state.rate, options->rate, 0);
    return RINGLET_OK;
}

ringlet_status ringlet_encoder_change(ringlet_encoder *encoder, const ringlet_encoder_options *options) {
    const ringlet_encoder_options *first = &encoder->first_options;
    if (options->rate != first->rate || rl_coded_rate(options->rate, options->band) != encoder->state.rate ||
        options->effort != first->effort || !options->constant != !first->constant) {
        return RINGLET_FIXED_OPTION;
    }
    const ringlet_status status = rl_check_options(options, true);
    if (status == RINGLET_OK) configure(encoder, options);
    return status;
}

ringlet_bytes ringlet_encode(ringlet_encoder *encoder, const int16_t *pcm) {
    int16_t frame[RINGLET_MAX_FRAME];
    const int size = rl_resampling_run((rl_resampling *)(encoder + 1), pcm, frame);
    const int64_t length = RUN_FASTEST(encoder, rl_encode_call_frame, frame, size, RL_NO_PITCH_HINT, &encoder->state);
    return (ringlet_bytes){encoder->state.packet.octets, (size_t)length};
}

int ringlet_encoder_delay(const ringlet_encoder *encoder) { return ((const rl_resampling *)(encoder + 1))->delay; }
