/* Temporal shaping: a small network that sets gains sample by sample, so that the top swells with each pitch pulse. */
#include "enhancer.h"

/* A layer that sees each block between those `away` before and after it. Past the window's ends there are zeros. */
INLINED void convolve(const float *blocks, int width, int away, const float *layer, int outputs,
                      rl_activation activation, float *output) {
    float taps[BLOCKS * 3 * SHAPER_WIDTH] = {0};
    for (int block = 0; block < BLOCKS; block++) {
        for (int tap = 0; tap < 3; tap++) {
            const int source = block + (tap - 1) * away;
            if (source < 0 || source >= BLOCKS) continue;
            copy(blocks + product(source, width), width, taps + product(3 * block + tap, width));
        }
    }
    rl_dense(taps, BLOCKS, 3 * width, layer, outputs, activation, output);
}

VECTORISED void rl_shape(const ringlet_model *model, float guides[2][WINDOW], const float *controls, float *white) {
    float blocks[BLOCKS][3][BLOCK], state[BLOCKS * SHAPER_WIDTH], change[BLOCKS * SHAPER_WIDTH],
        gains[BLOCKS][2][BLOCK];
    for (ptrdiff_t block = 0; block < BLOCKS; block++) {
        copy(white + block * BLOCK, BLOCK, blocks[block][0]);
        copy(guides[0] + block * BLOCK, BLOCK, blocks[block][1]);
        copy(guides[1] + block * BLOCK, BLOCK, blocks[block][2]);
    }
    convolve((float *)blocks, 3 * BLOCK, 1, model->shaper_entry, SHAPER_WIDTH, LINEAR, state);
    for (ptrdiff_t block = 0; block < BLOCKS; block++) {
        float *units = state + block * SHAPER_WIDTH;
        for (int i = 0; i < SHAPER_WIDTH; i++) {
            units[i] = at_least(units[i] + units[i] * controls[SHAPER_SCALE + i] + controls[SHAPER_BIAS + i], 0);
        }
    }
    convolve(state, SHAPER_WIDTH, 2, model->shaper_middle, SHAPER_WIDTH, RELU, change);
    add(change, BLOCKS * SHAPER_WIDTH, state);
    convolve(state, SHAPER_WIDTH, 1, model->shaper_exit, 2 * BLOCK, LINEAR, (float *)gains);
    for (int block = 0; block < BLOCKS; block++) {
        for (int i = 0; i < BLOCK; i++) {
            const int t = block * BLOCK + i;
            white[t] = gains[block][0][i] * white[t] + gains[block][1][i] * guides[1][t] * model->wide.sine_window[t];
        }
    }
}
