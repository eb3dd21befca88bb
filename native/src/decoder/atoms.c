/* "Atoms" in docs/format.md. */
#include "synthesis.h"

/* An atom before it is scaled. It is zero outside start..end, where `samples` is not set. */
typedef struct {
    ALIGNED int32_t samples[MAX_SAMPLES];
    int start, end;
} waveform;

INLINED void draw_long(const rl_frame *frame, rl_atom atom, int32_t step, waveform *wave) {
    const int n = frame->band->samples;
    const int32_t bend = (int32_t)floor_divide(product(frame->glide, (1 << 24) / 64), n);
    for (int t = 0; t < n; t++) {
        const int32_t warp = 256 * t + shift32(bend * t * (t - n), 16);
        wave->samples[t] = (int32_t)((uint32_t)(640 * atom.phase + ((step * warp) >> 8)) % TURN);
    }
    for (int t = 0; t < n; t++) wave->samples[t] = rl_cos14[wave->samples[t]] >> 2;
    wave->start = 0;
    wave->end = n;
}

/* `time` is in eighths of a sample. */
INLINED void strike(const rl_band *band, rl_atom atom, int32_t step, int32_t time, int32_t *restrict samples) {
    const rl_family *family = &band->families[atom.family];
    const int start = (time + 7) >> 3, end = min(start + family->length, band->samples);
    const int32_t angle = 640 * atom.phase + ((step * (8 * start - time)) >> 3);
    const int16_t cosine = cos14(angle), minus_sine = cos14(angle + TURN / 4);
    const int16_t *ring_cos = band->rings + family->first_ring + product(2 * atom.frequency, family->length);
    const int16_t *ring_sin = ring_cos + family->length;
    for (int t = max(start, 0); t < end; t++) {
        /* NOLINTNEXTLINE(*.uninitialized.Assign): draw_struck has cleared all that a strike reaches */
        samples[t] += (cosine * ring_cos[t - start] + minus_sine * ring_sin[t - start]) >> 16;
    }
}

INLINED void draw_struck(const rl_frame *frame, rl_atom atom, int32_t step, waveform *wave) {
    const rl_band *band = frame->band;
    const rl_family *family = &band->families[atom.family];
    const int n = band->samples, onset = atom.onset * family->hop;
    wave->start = family->form == TRAIN ? 0 : onset;
    wave->end = family->form == TRAIN ? n : min(onset + family->length, n);
    for (int t = wave->start, end = wave->end; t < end; t++) wave->samples[t] = 0;
    if (family->form == STRUCK) {
        strike(band, atom, step, 8 * onset, wave->samples);
        return;
    }
    const int32_t before = 8 * onset - lag(frame, onset);
    if (before > -4 * family->length) strike(band, atom, step, before, wave->samples);
    for (int32_t time = 8 * onset; time <= 8 * (n - 1); time += lag(frame, (time + frame->period) >> 3)) {
        strike(band, atom, step, time, wave->samples);
    }
}

INLINED void add_scaled(const waveform *wave, int32_t amplitude, int32_t *restrict coded) {
    int64_t energy = 1;
    for (int t = wave->start; t < wave->end; t++) energy += product(wave->samples[t], wave->samples[t]);
    const int32_t scale = amplitude * 65536 / isqrt(energy);
    for (int t = wave->start; t < wave->end; t++) coded[t] += shift32(scale * wave->samples[t], 16);
}

VECTORISED void rl_add_atoms(const rl_frame *frame, int32_t *coded) {
    const rl_band *band = frame->band;
    waveform wave;
    for (int i = 0; i < frame->atom_count; i++) {
        const rl_atom atom = frame->atoms[i];
        const rl_family *family = &band->families[atom.family];
        const int32_t step = band->half_bins[family->first_place + atom.frequency] * band->unit_angle;
        if (family->form == LONG) {
            draw_long(frame, atom, step, &wave);
        } else {
            draw_struck(frame, atom, step, &wave);
        }
        add_scaled(&wave, small_exp2(band->top_amplitude - 256 * atom.layer), coded);
    }
}
