/* ringlet_model and ringlet_enhancer, over the kernels of codec/enhancer/model.py and pipeline.py. */
#include "library.h"

struct ringlet_enhancer {
    rl_Enhancer state;
    const rl_Model *model;
    uint32_t first_frame;
    bool has_avx2;
};

size_t ringlet_model_size(void) { return sizeof(ringlet_model); }

ringlet_status ringlet_model_init(ringlet_model *model, ringlet_bytes weights, ringlet_use use) {
    clear_bytes(model, sizeof *model);
    const bool is_made = rl_make_model(KERNEL_BYTES(weights), use == RINGLET_FOR_CALLS, &model->tables);
    return is_made ? RINGLET_OK : RINGLET_BAD_WEIGHTS;
}

size_t ringlet_enhancer_size(void) { return sizeof(ringlet_enhancer); }

ringlet_status ringlet_enhancer_init(ringlet_enhancer *enhancer, const ringlet_model *model, int32_t rate,
                                     uint32_t first_frame) {
    if (!is_coded_rate(rate)) return RINGLET_BAD_RATE;
    clear_bytes(enhancer, sizeof *enhancer);
    enhancer->model = &model->tables;
    enhancer->first_frame = first_frame;
    enhancer->has_avx2 = cpu_has_avx2();
    rl_start_enhancer(enhancer->model, rate, rate, first_frame, &enhancer->state);
    return RINGLET_OK;
}

int32_t ringlet_enhancer_add_top_band(ringlet_enhancer *enhancer, int32_t source_rate) {
    rl_Enhancer *state = &enhancer->state;
    if (state->count == 0)
        rl_start_enhancer(enhancer->model, state->coded_rate, source_rate, enhancer->first_frame, state);
    return (int32_t)state->rate;
}

int ringlet_enhancer_delay(const ringlet_enhancer *enhancer) { return (int)enhancer->state.delay; }

int ringlet_enhancer_decode(ringlet_enhancer *enhancer, ringlet_bytes packet, ringlet_bytes next, int16_t *pcm) {
    const int size = frame_size(enhancer->state.rate);
    RUN_FASTEST(enhancer, rl_enhance_packet, enhancer->model, KERNEL_BYTES(packet), KERNEL_BYTES(next),
                &enhancer->state, pcm, size);
    return size;
}

int ringlet_enhancer_flush(ringlet_enhancer *enhancer, int16_t *pcm) {
    const int size = frame_size(enhancer->state.rate);
    RUN_FASTEST(enhancer, rl_flush_enhancer, enhancer->model, &enhancer->state, pcm, size);
    return size;
}
