/* From a frame's features to its controls: a trunk of causal convolutions, and a head that may look ahead. */
#include "enhancer.h"

VECTORISED void rl_dense(const float *input, int rows, int inputs, const float *layer, int outputs,
                         rl_activation activation, float *output) {
    rl_product(input, rows, inputs, inputs, layer, outputs, output);
    for (ptrdiff_t row = 0; row < rows; row++) add(layer + product(inputs, outputs), outputs, output + row * outputs);
    for (int i = 0; activation == RELU && i < rows * outputs; i++) output[i] = at_least(output[i], 0);
}

INLINED void push(const float *newest, float level[TRUNK_ROWS][WIDTH]) {
    for (int row = 0; row < TRUNK_ROWS - HOPS; row++) copy(level[row + HOPS], WIDTH, level[row]);
    for (ptrdiff_t h = 0; h < HOPS; h++) copy(newest + h * WIDTH, WIDTH, level[TRUNK_ROWS - HOPS + h]);
}

INLINED void advance_trunk(ringlet_enhancer *enhancer, const float *features) {
    float state[HOPS * WIDTH], change[HOPS * WIDTH], taps[HOPS][3][WIDTH];
    rl_dense(features, HOPS, FEATURES, enhancer->model->entry, WIDTH, RELU, state);
    for (int layer = 0; layer < TRUNK_LAYERS; layer++) {
        const int dilation = 1 << layer;
        push(state, enhancer->levels[layer]);
        for (int h = 0; h < HOPS; h++) {
            for (int tap = 0; tap < 3; tap++) {
                copy(enhancer->levels[layer][TRUNK_ROWS - HOPS + h - (2 - tap) * dilation], WIDTH, taps[h][tap]);
            }
        }
        rl_dense((float *)taps, HOPS, 3 * WIDTH, enhancer->model->trunk[layer], WIDTH, RELU, change);
        add(change, HOPS * WIDTH, state);
    }
    push(state, enhancer->levels[TRUNK_LAYERS]);
}

/* The head sees the trunk 0, 1, 3 and 7 windows on, or as far on as is known. */
INLINED void run_head(const ringlet_enhancer *enhancer, float *controls) {
    float seen[HOPS][HEAD_TAPS][WIDTH], hidden[HOPS * HEAD_WIDTH];
    for (int h = 0; h < HOPS; h++) {
        for (int tap = 0; tap < HEAD_TAPS; tap++) {
            const int row = TRUNK_ROWS - (enhancer->head_frames + 1) * HOPS + h + (1 << tap) - 1;
            copy(enhancer->levels[TRUNK_LAYERS][min(row, TRUNK_ROWS - 1)], WIDTH, seen[h][tap]);
        }
    }
    rl_dense((float *)seen, HOPS, HEAD_TAPS * WIDTH, enhancer->model->head, HEAD_WIDTH, RELU, hidden);
    rl_dense(hidden, HOPS, HEAD_WIDTH, enhancer->model->exit, CONTROL_ROW, LINEAR, controls);
}

VECTORISED void rl_run_network(ringlet_enhancer *enhancer, const float *features, float *controls) {
    advance_trunk(enhancer, features);
    run_head(enhancer, controls);
}
