#include "batches.h"

void rl_start_batches(rl_batch_encoder *encoder, const rl_mode *mode, const rl_Options *options) {
    encoder->mode = *mode;
    encoder->has_avx2 = cpu_has_avx2();
    if (mode->version == 1) {
        rl_make_plan(rl_load_config(mode->coded_rate), options, &encoder->stages.format_1.plan);
    } else {
        const rl_Layout layout = layout_of(mode);
        rl_plan_packets(&layout, options, &encoder->stages.format_2.plan);
    }
}

static const rl_Plan *plan_of(const rl_batch_encoder *encoder) {
    if (encoder->mode.version == 1) return &encoder->stages.format_1.plan;
    return &encoder->stages.format_2.plan.parts;
}

static void ask_for_bytes(rl_batch_encoder *encoder, rl_Demand *demands, int64_t count) {
    if (!plan_of(encoder)->budget.is_constant) rl_add_demands(demands, count, &encoder->look_ahead);
}

static void grant_bytes(rl_batch_encoder *encoder, rl_Demand *demands, int64_t count) {
    const rl_Plan *plan = plan_of(encoder);
    if (plan->budget.is_constant) return;
    RUN_FASTEST(encoder, rl_grant_demands, &plan->tuning, plan->budget.mean_bytes, plan->budget.most_bytes,
                &encoder->look_ahead, demands, count);
}

void rl_fill_batch(rl_batch_encoder *encoder, const int16_t *samples, int count, rl_any_batch *batch) {
    const int32_t rate = encoder->mode.coded_rate;
    const int frames = count / encoder->mode.channels / frame_size(rate);
    double hints[RL_BATCH_FRAMES];
    for (int i = 0; i < RL_BATCH_FRAMES; i++) hints[i] = RL_NO_PITCH_HINT;
    clear_bytes(batch, sizeof *batch);
    if (encoder->mode.version == 1) {
        rl_format_1_stages *stages = &encoder->stages.format_1;
        RUN_FASTEST(encoder, rl_analyse_batch, rl_load_band(rate), rl_load_config(rate), &stages->plan, samples, count,
                    hints, frames, &stages->analyser, &batch->format_1);
        ask_for_bytes(encoder, batch->format_1.demands, batch->format_1.count);
    } else {
        rl_format_2_stages *stages = &encoder->stages.format_2;
        RUN_FASTEST(encoder, rl_analyse_packets, &stages->plan, samples, count, hints, frames, &stages->intake,
                    &batch->format_2);
        ask_for_bytes(encoder, batch->format_2.demands, batch->format_2.count);
    }
}

static void write_format_1(rl_batch_encoder *encoder, rl_Batch *batch, rl_page_writer *pages) {
    rl_format_1_stages *stages = &encoder->stages.format_1;
    const rl_Band *band = rl_load_band(encoder->mode.coded_rate);
    const rl_Config *config = rl_load_config(encoder->mode.coded_rate);
    grant_bytes(encoder, batch->demands, batch->count);
    RUN_FASTEST(encoder, rl_code_batch, band, config, &stages->plan, &stages->coder, batch);
    RUN_FASTEST(encoder, rl_pack_batch, band, &stages->plan, &stages->packer, batch);
    for (int i = 0; i < batch->count; i++) {
        rl_write_packet(pages, (ringlet_bytes){batch->packets[i].octets, (size_t)batch->packets[i].length});
    }
}

static void write_format_2(rl_batch_encoder *encoder, rl_PacketBatch *batch, rl_page_writer *pages) {
    rl_format_2_stages *stages = &encoder->stages.format_2;
    grant_bytes(encoder, batch->demands, batch->count);
    RUN_FASTEST(encoder, rl_code_packets, &stages->plan, &stages->coder, batch);
    RUN_FASTEST(encoder, rl_protect_packets, &stages->plan, &stages->protector, batch);
    for (int i = 0; i < batch->count / parts_in_packet(&encoder->mode); i++) {
        rl_write_packet(pages, (ringlet_bytes){batch->packets[i].octets, (size_t)batch->packets[i].length});
    }
}

void rl_write_batch(rl_batch_encoder *encoder, rl_any_batch *batch, rl_page_writer *pages) {
    if (encoder->mode.version == 1) {
        write_format_1(encoder, &batch->format_1, pages);
    } else {
        write_format_2(encoder, &batch->format_2, pages);
    }
}
