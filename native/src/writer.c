/* ringlet_writer: the kernels of codec/encoder/batches.py, driven as codec/encoder/files.py drives them.
 *
 * Samples gather into a frame, which is resampled; those gather into a batch, which is analysed and waits its turn;
 * and each batch that is coded makes a page. */
#include "container/container.h"
#include "options.h"
#include "resampling.h"

struct ringlet_writer {
    rl_Plan plan;
    rl_Analyser analyser;
    rl_LookAhead look_ahead;
    rl_BatchCoder coder;
    rl_Packer packer;
    rl_page_writer pages;
    int32_t rate, coded_rate;
    bool has_avx2, is_finished;

    int64_t length; /* samples so far, of which the last length % frame_size(rate) are in `frame` */
    int16_t frame[RINGLET_MAX_CARD_FRAME];
    int64_t coded_length; /* likewise at the coded rate, for `samples`. The resampler's delay starts it below 0 */
    int16_t samples[RL_BATCH_FRAMES * RINGLET_MAX_FRAME];

    int room, oldest, waiting;
    rl_Batch batches[]; /* a ring of `room`, and then the resampling */
};

static int batch_room(const ringlet_writer_options *options) {
    return options->encoder.constant ? 1 : RL_BATCHES_AHEAD;
}

static rl_resampling *writer_resampling(ringlet_writer *writer) { return (void *)(writer->batches + writer->room); }

static int batch_size(const ringlet_writer *writer) { return RL_BATCH_FRAMES * frame_size(writer->coded_rate); }

static ringlet_status writer_status(const ringlet_writer *writer) {
    if (writer->pages.has_failed) return RINGLET_WRITE_FAILED;
    return writer->is_finished ? RINGLET_END : RINGLET_OK;
}

/* Returns the number of packets, which last until the next batch is analysed. */
static int code_oldest(ringlet_writer *writer, ringlet_bytes packets[RL_BATCH_FRAMES]) {
    const rl_Band *band = rl_load_band(writer->coded_rate);
    const rl_Config *config = rl_load_config(writer->coded_rate);
    const rl_Budget *budget = &writer->plan.budget;
    rl_Batch *batch = &writer->batches[writer->oldest];
    writer->oldest = (writer->oldest + 1) % writer->room;
    writer->waiting--;
    if (!budget->is_constant) {
        RUN_FASTEST(writer, rl_grant_demands, &config->tuning, budget->mean_bytes, budget->most_bytes,
                    &writer->look_ahead, batch->demands, batch->count);
    }
    RUN_FASTEST(writer, rl_code_batch, band, config, &writer->plan, &writer->coder, batch);
    RUN_FASTEST(writer, rl_pack_batch, band, &writer->plan, &writer->packer, batch);
    for (int i = 0; i < batch->count; i++) {
        packets[i] = (ringlet_bytes){batch->packets[i].octets, (size_t)batch->packets[i].length};
    }
    return (int)batch->count;
}

static void write_oldest(ringlet_writer *writer) {
    ringlet_bytes packets[RL_BATCH_FRAMES];
    const int count = code_oldest(writer, packets);
    rl_write_page(&writer->pages, packets, count);
}

static void analyse_samples(ringlet_writer *writer, int frames) {
    if (writer->waiting == writer->room) write_oldest(writer);
    rl_Batch *batch = &writer->batches[(writer->oldest + writer->waiting) % writer->room];
    writer->waiting++;
    double hints[RL_BATCH_FRAMES];
    for (int i = 0; i < frames; i++) hints[i] = RL_NO_PITCH_HINT;
    clear_bytes(batch, sizeof *batch);
    RUN_FASTEST(writer, rl_analyse_batch, rl_load_band(writer->coded_rate), rl_load_config(writer->coded_rate),
                &writer->plan, writer->samples, batch_size(writer), hints, frames, &writer->analyser, batch);
    if (!writer->plan.budget.is_constant) rl_add_demands(batch->demands, batch->count, &writer->look_ahead);
}

/* Resample `frame`, and keep what comes before `coded_end`. */
static void take_frame(ringlet_writer *writer, int64_t coded_end) {
    int16_t coded[RINGLET_MAX_FRAME];
    const int count = rl_resampling_run(writer_resampling(writer), writer->frame, coded);
    const int whole = batch_size(writer);
    for (int t = 0; t < count && writer->coded_length < coded_end; t++, writer->coded_length++) {
        if (writer->coded_length < 0) continue;
        const int place = (int)(writer->coded_length % whole);
        writer->samples[place] = coded[t];
        if (place + 1 == whole) analyse_samples(writer, RL_BATCH_FRAMES);
    }
}

/* Silence pushes the last samples through the resampler, and fills the last frame. */
static void take_the_rest(ringlet_writer *writer) {
    const int64_t coded_end = length_at(writer->coded_rate, writer->length, writer->rate);
    for (int kept = (int)(writer->length % frame_size(writer->rate)); writer->coded_length < coded_end; kept = 0) {
        for (int t = kept; t < RINGLET_MAX_CARD_FRAME; t++) writer->frame[t] = 0;
        take_frame(writer, coded_end);
    }
    const int rest = (int)(coded_end % batch_size(writer));
    for (int t = rest; t < batch_size(writer); t++) writer->samples[t] = 0;
    if (rest > 0) analyse_samples(writer, (int)length_at(FRAMES_PER_SECOND, rest, writer->coded_rate));
}

size_t ringlet_writer_size(const ringlet_writer_options *options) {
    const int32_t rate = options->encoder.rate;
    if (rl_check_rates(rate, options->encoder.band) != RINGLET_OK) return sizeof(ringlet_writer);
    return sizeof(ringlet_writer) + (size_t)batch_room(options) * sizeof(rl_Batch) +
           rl_resampling_size(rate, rl_coded_rate(rate, options->encoder.band));
}

ringlet_status ringlet_writer_init(ringlet_writer *writer, const ringlet_writer_options *options, ringlet_sink *sink,
                                   void *context) {
    const ringlet_status status = rl_check_options(&options->encoder, false);
    if (status != RINGLET_OK) return status;
    if (options->source_channels < 1 || options->source_channels > UINT16_MAX) return RINGLET_BAD_CHANNELS;
    if (!rl_is_utf8(options->title) || !rl_is_utf8(options->artist) || !rl_is_utf8(options->comment)) {
        return RINGLET_BAD_TEXT;
    }
    clear_bytes(writer, sizeof *writer);
    writer->rate = options->encoder.rate;
    writer->coded_rate = rl_coded_rate(writer->rate, options->encoder.band);
    writer->has_avx2 = cpu_has_avx2();
    writer->room = batch_room(options);
    const rl_Options chosen = rl_kernel_options(&options->encoder);
    rl_make_plan(rl_load_config(writer->coded_rate), &chosen, &writer->plan);
    rl_start_pages(&writer->pages, options, writer->coded_rate, sink, context);

    /* A file has no delay, so here it is a whole number of coded samples, which are dropped. */
    rl_resampling_init(writer_resampling(writer), writer->rate, writer->coded_rate, writer->coded_rate, 0);
    writer->coded_length = -writer_resampling(writer)->delay;
    return RINGLET_OK;
}

ringlet_status ringlet_write(ringlet_writer *writer, const int16_t *pcm, size_t count) {
    const int size = frame_size(writer->rate);
    int place = (int)(writer->length % size);
    for (size_t t = 0; t < count && writer_status(writer) == RINGLET_OK; t++) {
        writer->frame[place++] = pcm[t];
        writer->length++;
        if (place == size) {
            take_frame(writer, INT64_MAX);
            place = 0;
        }
    }
    return writer_status(writer);
}

ringlet_status ringlet_writer_finish(ringlet_writer *writer) {
    if (writer_status(writer) != RINGLET_OK) return writer_status(writer);
    take_the_rest(writer);
    while (writer->waiting > 1) write_oldest(writer);
    ringlet_bytes packets[RL_BATCH_FRAMES];
    const int count = writer->waiting > 0 ? code_oldest(writer, packets) : 0;
    rl_write_last_pages(&writer->pages, packets, count, writer->length);
    const ringlet_status status = writer_status(writer);
    writer->is_finished = true;
    return status;
}
