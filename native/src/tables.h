/* "Tables" in docs/format.md. The build generates their values from codec/tables/. */
#ifndef RINGLET_TABLES_H
#define RINGLET_TABLES_H

#include "compiler.h"
#include "ringlet.h"

/* The WebAssembly module is a quarter of the size if it computes its largest tables when it starts. */
#ifdef DERIVE_AT_START
#define DERIVED
#else
#define DERIVED const
#endif

enum {
    MAX_SAMPLES = RINGLET_MAX_FRAME,
    MAX_ORDER = 16,
    MAX_STAGES = 7,
    MAX_LAYERS = 8,
    MAX_PLACES = 544,
    CODEBOOK_SIZE = 64,
    FAMILIES = 7,
    KINDS = 5,
    DETAILS = 3,
    PERIODS = 256,
    GLIDES = 7,
    RAMPS = 8,
    TRIMS = 21,
    PLACE_FEATURES = 18,
    ONSET_FEATURES = 5,
    HARMONIC_TAPS = 6,
    CODE_ROWS = 61,
    CODE_COLUMNS = 128,
    SMALL_LOGS = 3841,
    TURN = 5120
};

enum { LONG, STRUCK, TRAIN };

typedef struct {
    int32_t form, spacing, frequencies, hop, decay, length;
    int32_t first_ring; /* in `rings`, where each frequency has `length` cosines and then as many sines */
    int32_t first_place;
} rl_family;

typedef struct rl_band {
    int32_t samples, order, unit_angle, lsf_gap, ramp_step, top_amplitude;
    int32_t gamma_q15, tilt_zero_q15, tilt_pole1_q15, tilt_pole2_q15, harmonic_tap_q15;
    int32_t bit_drop, round_bits, round_growth, round_most, peak_favour_q8;
    int32_t fill_voiced, fill_unvoiced, fill_coded_q8, fill_atoms_q8, fill_pulse_q8;
    int32_t postfilter_q15, postfilter_fade_q15;
    int32_t conceal_fade, conceal_hasten, conceal_noise, conceal_unvoiced, conceal_overlap;

    int32_t kind_weights[KINDS], glide_weights[GLIDES], ramp_weights[2][RAMPS], trim_weights[2][TRIMS];
    int32_t stage_counts[DETAILS], layer_chances[MAX_LAYERS][2], harmonic_taps[8][HARMONIC_TAPS];
    rl_family families[FAMILIES];
    int16_t codebooks[MAX_STAGES * CODEBOOK_SIZE][MAX_ORDER], periods[PERIODS];
    int16_t place_prior[FAMILIES][PLACE_FEATURES], remainder_model[2][PLACE_FEATURES];
    int16_t onset_prior[FAMILIES][ONSET_FEATURES];
    int16_t tilt_response[MAX_SAMPLES], noise_curve[MAX_SAMPLES], fill_curve[MAX_SAMPLES];
    int16_t scattered_bins[MAX_SAMPLES]; /* (61 * i) % N */

    /* A place is a half-bin that `weigh` is asked about: first one for each bin, and then the families' frequencies.
     * Keeping the context by place makes each family's share of it contiguous. */
    int32_t places;
    int16_t half_bins[MAX_PLACES], lowness[MAX_PLACES];

    DERIVED int16_t *basis; /* the DCT's cosines, as [k % 2][t][k / 2] for t in the first half of the frame */
    DERIVED int16_t *rings;
} rl_band;

extern const rl_band rl_narrow, rl_wide;
extern const int32_t rl_cosine[TURN / 4 + 1];
extern const uint16_t rl_exp2_table[256];
extern const int16_t rl_log2_table[256], rl_code[CODE_ROWS][CODE_COLUMNS], rl_shares[512];
extern DERIVED int16_t rl_cos14[TURN];
extern DERIVED uint16_t rl_small_exp2[SMALL_LOGS];
extern const uint32_t rl_crc_table[256];

#endif
