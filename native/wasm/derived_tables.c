/* "Derived tables" in docs/format.md, computed when the module starts. Other builds have them as constants. */
#include "derived_tables.h"

#include "decoder/fixed_point.h"

static void derive_common(void) {
    for (int x = 0; x < SMALL_LOGS; x++) rl_small_exp2[x] = (uint16_t)exp2_of(x);
    for (int angle = 0; angle < TURN / 2; angle++) {
        rl_cos14[angle] = (int16_t)shift32(cos20(angle), 6);
        rl_cos14[angle + TURN / 2] = (int16_t)shift32(-cos20(angle), 6);
    }
}

static void derive_basis(const rl_band *band) {
    int16_t *entry = band->basis;
    for (int parity = 0; parity < 2; parity++) {
        for (int t = 0; t < band->samples / 2; t++) {
            for (int k = parity; k < band->samples; k += 2) *entry++ = cos14(k * (2 * t + 1) * band->unit_angle);
        }
    }
}

static void derive_rings(const rl_band *band, const rl_family *family) {
    int16_t *ring = band->rings + family->first_ring;
    for (int f = 0; f < family->frequencies; f++, ring += product(2, family->length)) {
        const int32_t step = band->half_bins[family->first_place + f] * band->unit_angle;
        for (int32_t t = 0, fading = 32768; t < family->length; t++, fading = shift32(fading * family->decay, 15)) {
            ring[t] = (int16_t)shift32(cos14(step * t) * fading, 15);
            ring[family->length + t] = (int16_t)shift32(cos14(step * t + 3 * TURN / 4) * fading, 15);
        }
    }
}

void derive_tables(int32_t rate) {
    const rl_band *band = rate == 8000 ? &rl_narrow : &rl_wide;
    if (band->basis[0] != 0) return;
    derive_common();
    derive_basis(band);
    for (int family = 0; family < FAMILIES; family++) {
        if (band->families[family].form == STRUCK) derive_rings(band, &band->families[family]);
    }
}
