/* ringlet_encoder, over the kernels of codec/encoder/calls.py and codec/encoder/format2/calls.py. */
#include "options.h"
#include "resampling.h"

typedef struct {
    rl_PacketEncoder state;
    int16_t samples[RINGLET_MAX_PACKET_PCM]; /* at the coded rate */
} format_2_coder;

struct ringlet_encoder {
    ringlet_encoder_options first_options;
    rl_mode mode;
    bool has_avx2;
    int64_t parts[]; /* an rl_CallEncoder or a format_2_coder, and then the resampling */
};

static size_t coder_size(const rl_mode *mode) {
    return mode->version == 1 ? sizeof(rl_CallEncoder) : sizeof(format_2_coder);
}

static rl_resampling *encoder_resampling(const ringlet_encoder *encoder) {
    return (void *)((char *)encoder->parts + coder_size(&encoder->mode));
}

static void configure(ringlet_encoder *encoder, const rl_mode *mode, const ringlet_encoder_options *options) {
    const rl_Options chosen = rl_kernel_options(options);
    encoder->mode = *mode;
    if (mode->version == 1) {
        rl_configure_call(mode->coded_rate, &chosen, (void *)encoder->parts);
    } else {
        format_2_coder *coder = (void *)encoder->parts;
        const rl_Layout layout = layout_of(mode);
        rl_plan_packets(&layout, &chosen, &coder->state.plan);
    }
}

size_t ringlet_encoder_size(const ringlet_encoder_options *options) {
    rl_mode mode;
    if (rl_encoder_mode(options, &mode) != RINGLET_OK) return sizeof(ringlet_encoder);
    return sizeof(ringlet_encoder) + coder_size(&mode) + rl_resampling_size(options->rate, mode.coded_rate);
}

ringlet_status ringlet_encoder_init(ringlet_encoder *encoder, const ringlet_encoder_options *options) {
    rl_mode mode;
    const ringlet_status status = rl_check_options(options, false, &mode);
    if (status != RINGLET_OK) return status;
    clear_bytes(encoder, sizeof *encoder + coder_size(&mode));
    encoder->first_options = *options;
    encoder->has_avx2 = cpu_has_avx2();
    configure(encoder, &mode, options);
    rl_resampling_init(encoder_resampling(encoder), options->rate, mode.coded_rate, options->rate, 0);
    return RINGLET_OK;
}

ringlet_status ringlet_encoder_change(ringlet_encoder *encoder, const ringlet_encoder_options *options) {
    const ringlet_encoder_options *first = &encoder->first_options;
    ringlet_encoder_options wanted = *options;
    if (wanted.version == 0) wanted.version = encoder->mode.version;
    if (wanted.rate != first->rate || wanted.channels != first->channels || wanted.version != encoder->mode.version ||
        wanted.effort != first->effort || !wanted.constant != !first->constant) {
        return RINGLET_FIXED_OPTION;
    }
    rl_mode mode;
    const ringlet_status status = rl_check_options(&wanted, true, &mode);
    if (status != RINGLET_OK) return status;
    if (mode.coded_rate != encoder->mode.coded_rate) return RINGLET_FIXED_OPTION;
    configure(encoder, &mode, &wanted);
    return RINGLET_OK;
}

static ringlet_bytes encode_format_1(ringlet_encoder *encoder, const int16_t *pcm) {
    rl_CallEncoder *state = (void *)encoder->parts;
    int16_t frame[RINGLET_MAX_FRAME];
    const int size = rl_resampling_run(encoder_resampling(encoder), 1, pcm, frame);
    const int64_t length = RUN_FASTEST(encoder, rl_encode_call_frame, frame, size, RL_NO_PITCH_HINT, state);
    return (ringlet_bytes){state->packet.octets, (size_t)length};
}

static ringlet_bytes encode_format_2(ringlet_encoder *encoder, const int16_t *pcm) {
    format_2_coder *coder = (void *)encoder->parts;
    const rl_mode *mode = &encoder->mode;
    const int width = mode->channels * frame_size(encoder->first_options.rate);
    double hints[RL_MAX_FRAMES];
    int count = 0;
    for (int i = 0; i < mode->frames; i++, pcm += width) {
        count += rl_resampling_run(encoder_resampling(encoder), mode->channels, pcm, coder->samples + count);
        hints[i] = RL_NO_PITCH_HINT;
    }
    const int64_t length =
        RUN_FASTEST(encoder, rl_encode_call_packet, coder->samples, count, hints, mode->frames, &coder->state);
    return (ringlet_bytes){coder->state.packet.octets, (size_t)length};
}

ringlet_bytes ringlet_encode(ringlet_encoder *encoder, const int16_t *pcm) {
    return encoder->mode.version == 1 ? encode_format_1(encoder, pcm) : encode_format_2(encoder, pcm);
}

int ringlet_encoder_delay(const ringlet_encoder *encoder) {
    const int late = has_top_band(&encoder->mode) ? encoder->first_options.rate * RL_FULL_BAND_DELAY / RL_FULL_RATE : 0;
    return late + encoder_resampling(encoder)->delay;
}
