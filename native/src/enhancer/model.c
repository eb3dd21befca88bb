/* Reading the weights: little-endian 16-bit floats, layer after layer, as codec/enhancer/weights.py describes them. */
#include "enhancer.h"

typedef struct {
    ringlet_bytes rest;
    bool is_valid;
} weight_reader;

static float read_half(weight_reader *reader) {
    if (reader->rest.size < 2) {
        reader->is_valid = false;
        return 0;
    }
    const uint32_t half = reader->rest.data[0] | (uint32_t)reader->rest.data[1] << 8;
    const uint32_t exponent = half >> 10 & 31, fraction = half & 1023;
    reader->rest = (ringlet_bytes){reader->rest.data + 2, reader->rest.size - 2};
    if (exponent == 31) reader->is_valid = false; /* an infinity or a NaN */
    const float size = exponent == 0 ? (float)fraction * 0x1p-24f
                                     : (float_bits){.bits = (exponent + 127 - 15) << 23 | fraction << 13}.value;
    return half >> 15 ? -size : size;
}

/* Only the first `kept` outputs are stored, so 0 passes over the layer. */
static void read_layer(weight_reader *reader, int inputs, int outputs, int kept, float *layer) {
    for (int row = 0; row <= inputs; row++) {
        for (int column = 0; column < outputs; column++) {
            const float weight = read_half(reader);
            if (column < kept) layer[row * kept + column] = weight;
        }
    }
}

/* The layers that differ between files and calls. */
static void read_ends(weight_reader *reader, bool is_wanted, ringlet_model *model) {
    read_layer(reader, FEATURES, WIDTH, is_wanted ? WIDTH : 0, model->entry);
    read_layer(reader, HEAD_TAPS * WIDTH, HEAD_WIDTH, is_wanted ? HEAD_WIDTH : 0, model->head);
    read_layer(reader, HEAD_WIDTH, CONTROLS, is_wanted ? CONTROL_ROW : 0, model->exit);
}

size_t ringlet_model_size(void) { return sizeof(ringlet_model); }

ringlet_status ringlet_model_init(ringlet_model *model, ringlet_bytes weights, ringlet_use use) {
    weight_reader reader = {weights, true};
    model->is_live = use == RINGLET_FOR_CALLS;
    read_ends(&reader, !model->is_live, model);
    read_ends(&reader, model->is_live, model);
    for (int layer = 0; layer < TRUNK_LAYERS; layer++)
        read_layer(&reader, 3 * WIDTH, WIDTH, WIDTH, model->trunk[layer]);
    read_layer(&reader, 3 * 3 * BLOCK, SHAPER_WIDTH, SHAPER_WIDTH, model->shaper_entry);
    read_layer(&reader, 3 * SHAPER_WIDTH, SHAPER_WIDTH, SHAPER_WIDTH, model->shaper_middle);
    read_layer(&reader, 3 * SHAPER_WIDTH, 2 * BLOCK, 2 * BLOCK, model->shaper_exit);
    rl_make_transforms(model);
    return reader.is_valid && reader.rest.size == 0 ? RINGLET_OK : RINGLET_BAD_WEIGHTS;
}
