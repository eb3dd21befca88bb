/* Format 2's decoder, over the kernels of codec/playout/pipeline.py, as codec/playout/core.py drives them. */
#ifndef RINGLET_PLAYOUT_H
#define RINGLET_PLAYOUT_H

#include "mode.h"

typedef struct {
    rl_Playout state;
    const rl_Model *model; /* NULL unless it enhances */
    bool has_avx2;
    rl_Enhancing enhancing[]; /* one, if it does */
} rl_playout;

INTERNAL size_t rl_playout_size(bool is_enhanced);

/* `output` gives the rate, the channels, the model and the first frame. A file's packets must all be in `mode`.
 * The enhancer guesses a top band up to `widest_rate`. */
INTERNAL void rl_playout_init(rl_playout *playout, const rl_mode *mode, const ringlet_receiver_options *output,
                              int32_t widest_rate, bool is_file);

/* As ringlet_receive_ahead. */
INTERNAL int rl_playout_run(rl_playout *playout, ringlet_bytes packet, const ringlet_bytes *following, size_t count,
                            int16_t *pcm);

/* The rate that the frames have before they are brought to that of the output. */
static inline int32_t made_rate_of(const rl_mode *mode, const ringlet_model *model, int32_t widest_rate) {
    return model && mode->coded_rate == WIDE_RATE && widest_rate > WIDE_RATE ? TOP_RATE : frame_rate(mode);
}

static inline int enhancer_delay_ms(const ringlet_model *model) {
    if (!model) return 0;
    return RL_HOP_MS + (model->tables.is_live ? 0 : RL_FILE_DELAY_FRAMES * RL_FRAME_MS);
}

#endif
