#include "options.h"

void ringlet_encoder_defaults(ringlet_encoder_options *options, int32_t rate) {
    *options = (ringlet_encoder_options){.rate = rate,
                                         .kbps = RL_DEFAULT_KBPS,
                                         .effort = RL_DEFAULT_EFFORT,
                                         .max_bytes = RL_LONGEST_PACKET,
                                         .channels = 1,
                                         .packet_ms = RL_FRAME_MS};
}

void ringlet_writer_defaults(ringlet_writer_options *options, int32_t rate) {
    *options = (ringlet_writer_options){0};
    ringlet_encoder_defaults(&options->encoder, rate);
}

void ringlet_receiver_defaults(ringlet_receiver_options *options, int32_t rate) {
    *options = (ringlet_receiver_options){.rate = rate, .top_band = true, .channels = 1};
}

static bool is_card_rate(int32_t rate) {
    static const int32_t CARD_RATES[] = {RL_CARD_RATES};
    for (size_t i = 0; i < sizeof CARD_RATES / sizeof *CARD_RATES; i++) {
        if (rate == CARD_RATES[i]) return true;
    }
    return false;
}

/* False for a NaN. */
static bool lies_between(double value, double least, double most) { return value >= least && value <= most; }

ringlet_status rl_encoder_mode(const ringlet_encoder_options *options, rl_mode *mode) {
    const int frames = options->packet_ms / RL_FRAME_MS;
    if (!lies_between(options->band, RINGLET_DEFAULT_BAND, RINGLET_FULL)) return RINGLET_BAD_BAND;
    if (!is_card_rate(options->rate)) return RINGLET_BAD_CARD_RATE;
    if (!lies_between(options->channels, 1, RL_MAX_CHANNELS)) return RINGLET_BAD_CODED_CHANNELS;
    if (!lies_between(frames, 1, RL_MAX_FRAMES) || options->packet_ms % RL_FRAME_MS) return RINGLET_BAD_PACKET_MS;
    if (!lies_between(options->reach, 0, RL_LONGEST_REACH)) return RINGLET_BAD_REACH;
    if (!lies_between(options->version, 0, 2)) return RINGLET_BAD_VERSION;
    const bool needs_2 = options->band == RINGLET_FULL || options->channels > 1 || frames > 1 || options->reach > 0;
    if (needs_2 && options->version == 1) return RINGLET_NEEDS_FORMAT_2;

    const ringlet_band usual = options->rate <= NARROW_RATE ? RINGLET_NARROW : RINGLET_WIDE;
    const ringlet_band band = options->band == RINGLET_DEFAULT_BAND ? usual : options->band;
    *mode = (rl_mode){.version = needs_2 || options->version == 2 ? 2 : 1,
                      .coded_rate = band_rate((int)band - RINGLET_NARROW),
                      .channels = options->channels,
                      .frames = frames};
    return RINGLET_OK;
}

ringlet_status rl_receiver_mode(const ringlet_receiver_options *options, rl_mode *mode) {
    ringlet_encoder_options sent;
    ringlet_encoder_defaults(&sent, options->rate);
    sent.band = options->band;
    sent.version = options->version;
    sent.channels = options->channels;
    return rl_encoder_mode(&sent, mode);
}

typedef struct {
    double least, most;
} kbps_range;

#define RANGE_OF(mode)                                                                                                 \
    { RL_LEAST_##mode##_KBPS, RL_MOST_##mode##_KBPS }

/* For one channel, by version and band. */
static const kbps_range KBPS_RANGES[2][3] = {{RANGE_OF(NARROW_1), RANGE_OF(WIDE_1)},
                                             {RANGE_OF(NARROW_2), RANGE_OF(WIDE_2), RANGE_OF(FULL_2)}};

ringlet_status rl_check_options(const ringlet_encoder_options *options, bool is_changing, rl_mode *mode) {
    const ringlet_status status = rl_encoder_mode(options, mode);
    if (status != RINGLET_OK) return status;
    const kbps_range range = KBPS_RANGES[mode->version - 1][band_number(mode->coded_rate)];
    const double most_kbps = range.most * mode->channels;
    if (!lies_between(options->kbps, range.least * mode->channels, most_kbps)) {
        return mode->version == 1 ? RINGLET_BAD_KBPS : RINGLET_BAD_FORMAT_2_KBPS;
    }
    if (!lies_between(options->effort, 1, RL_MAX_EFFORT)) return RINGLET_BAD_EFFORT;
    if (options->max_bytes < RL_SMALLEST_CAP * (is_changing ? 1 : parts_in_packet(mode))) return RINGLET_BAD_MAX_BYTES;
    const double most_redundancy = (is_changing ? most_kbps : options->kbps) / 2;
    return lies_between(options->redundancy, 0, most_redundancy) ? RINGLET_OK : RINGLET_BAD_REDUNDANCY;
}

rl_Options rl_kernel_options(const ringlet_encoder_options *options) {
    return (rl_Options){.kbps = options->kbps,
                        .redundancy = options->redundancy,
                        .reach = options->reach,
                        .effort = options->effort,
                        .max_bytes = options->max_bytes,
                        .constant = options->constant != 0,
                        .dtx = options->dtx != 0};
}
