/* A file's batches in either format, over the kernels of codec/encoder/batches.py and format2/batches.py. */
#ifndef RINGLET_BATCHES_H
#define RINGLET_BATCHES_H

#include "container/container.h"

typedef union {
    rl_Batch format_1;
    rl_PacketBatch format_2;
} rl_any_batch;

typedef struct {
    rl_Plan plan;
    rl_Analyser analyser;
    rl_BatchCoder coder;
    rl_Packer packer;
} rl_format_1_stages;

typedef struct {
    rl_PacketPlan plan;
    rl_Intake intake;
    rl_PacketCoder coder;
    rl_Protector protector;
} rl_format_2_stages;

/* It starts at all zeros. */
typedef struct {
    rl_mode mode;
    bool has_avx2;
    rl_LookAhead look_ahead;
    union {
        rl_format_1_stages format_1;
        rl_format_2_stages format_2;
    } stages;
} rl_batch_encoder;

INTERNAL void rl_start_batches(rl_batch_encoder *encoder, const rl_mode *mode, const rl_Options *options);

/* Analyse whole packets' worth of samples at the coded rate: `count` of them, with their channels side by side. */
INTERNAL void rl_fill_batch(rl_batch_encoder *encoder, const int16_t *samples, int count, rl_any_batch *batch);

/* Grant the oldest batch its bytes, and code it. */
INTERNAL void rl_write_batch(rl_batch_encoder *encoder, rl_any_batch *batch, rl_page_writer *pages);

#endif
