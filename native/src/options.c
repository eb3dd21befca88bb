#include "options.h"

void ringlet_encoder_defaults(ringlet_encoder_options *options, int32_t rate) {
    *options = (ringlet_encoder_options){
        .rate = rate, .kbps = RL_DEFAULT_KBPS, .effort = RL_DEFAULT_EFFORT, .max_bytes = MAX_PACKET_BYTES};
}

void ringlet_writer_defaults(ringlet_writer_options *options, int32_t rate) {
    *options = (ringlet_writer_options){.source_channels = 1};
    ringlet_encoder_defaults(&options->encoder, rate);
}

void ringlet_receiver_defaults(ringlet_receiver_options *options, int32_t rate) {
    *options = (ringlet_receiver_options){.rate = rate, .top_band = true};
}

ringlet_status rl_check_rates(int32_t card_rate, ringlet_band band) {
    static const int32_t CARD_RATES[] = {RL_CARD_RATES};
    if (band != RINGLET_DEFAULT_BAND && band != RINGLET_NARROW && band != RINGLET_WIDE) return RINGLET_BAD_BAND;
    for (size_t i = 0; i < sizeof CARD_RATES / sizeof *CARD_RATES; i++) {
        if (card_rate == CARD_RATES[i]) return RINGLET_OK;
    }
    return RINGLET_BAD_CARD_RATE;
}

int32_t rl_coded_rate(int32_t card_rate, ringlet_band band) {
    const bool is_narrow = band == RINGLET_DEFAULT_BAND ? card_rate <= NARROW_RATE : band == RINGLET_NARROW;
    return is_narrow ? NARROW_RATE : WIDE_RATE;
}

/* False for a NaN. */
static bool lies_between(double value, double least, double most) { return value >= least && value <= most; }

ringlet_status rl_check_options(const ringlet_encoder_options *options, bool is_changing) {
    const ringlet_status status = rl_check_rates(options->rate, options->band);
    if (status != RINGLET_OK) return status;
    const bool is_narrow = rl_coded_rate(options->rate, options->band) == NARROW_RATE;
    const double least_kbps = is_narrow ? RL_LEAST_NARROW_KBPS : RL_LEAST_WIDE_KBPS;
    const double most_kbps = is_narrow ? RL_MOST_NARROW_KBPS : RL_MOST_WIDE_KBPS;
    if (!lies_between(options->kbps, least_kbps, most_kbps)) return RINGLET_BAD_KBPS;
    if (!lies_between(options->effort, 1, RL_MAX_EFFORT)) return RINGLET_BAD_EFFORT;
    if (options->max_bytes < RL_SMALLEST_CAP) return RINGLET_BAD_MAX_BYTES;
    const double most_redundancy = (is_changing ? most_kbps : options->kbps) / 2;
    return lies_between(options->redundancy, 0, most_redundancy) ? RINGLET_OK : RINGLET_BAD_REDUNDANCY;
}

rl_Options rl_kernel_options(const ringlet_encoder_options *options) {
    return (rl_Options){.kbps = options->kbps,
                        .redundancy = options->redundancy,
                        .effort = options->effort,
                        .max_bytes = options->max_bytes,
                        .constant = options->constant != 0,
                        .dtx = options->dtx != 0};
}
