/* The steps of "Synthesis" in docs/format.md. Signals have one frame of samples. */
#ifndef RINGLET_SYNTHESIS_H
#define RINGLET_SYNTHESIS_H

#include "frame.h"

enum { FRAME_NUMBERS = 65536, SIGNAL_BITS = 8 };

/* This frame's residual. Those of the two frames before it lie at negative indices. */
INLINED int32_t *current_residual(ringlet_decoder *decoder) { return decoder->residual + product(2, MAX_SAMPLES); }

/* Outside this range a value makes the same noise as at its end, so the state can keep 16 bits. */
INLINED int16_t noise_height(int32_t height) { return (int16_t)clamp(height, -1, 3840); }

/* decoder.c: ringlet_decode, which also leaves what the packet said in `frame`. */
void rl_decode(ringlet_decoder *decoder, ringlet_bytes packet, ringlet_bytes next, rl_frame *frame, int16_t *pcm);

/* synthesis.c */
void rl_synthesise(ringlet_decoder *decoder, rl_frame *frame, int16_t *pcm);

/* atoms.c */
void rl_add_atoms(const rl_frame *frame, int32_t *coded);

/* noise.c */
void rl_make_noise(const ringlet_decoder *decoder, int32_t *noise);
void rl_fill_noise(ringlet_decoder *decoder, const rl_frame *frame, const int32_t *coded, int32_t *noise);

/* harmonic.c */
void rl_add_echoes(const rl_frame *frame, int32_t *residual);
void rl_postfilter(const rl_frame *frame, const int32_t *residual, int32_t *signal);

/* concealment.c */
void rl_repeat_period(ringlet_decoder *decoder);
void rl_stand_in(ringlet_decoder *decoder, int32_t *signal);

/* colour.c */
void rl_colour(ringlet_decoder *decoder, const int32_t *signal, int16_t *pcm);

#endif
