/* ringlet_writer, as codec/encoder/files.py and codec/encoder/format2/files.py drive the kernels.
 *
 * Samples gather into a frame, which is resampled; those gather into a batch, which is analysed and waits its turn;
 * and the packets of each batch that is coded go to the pages. */
#include "batches.h"
#include "options.h"
#include "resampling.h"

struct ringlet_writer {
    rl_batch_encoder encoder;
    rl_page_writer pages;
    rl_mode mode;
    int32_t rate;
    bool is_finished;

    int64_t length; /* samples so far in each channel, of which the last length % frame_size(rate) are in `frame` */
    int16_t frame[RL_MAX_CHANNELS * RINGLET_MAX_CARD_FRAME];
    int64_t
        coded_count; /* for `samples`: at the coded rate, in all channels. The resampler's delay starts it below 0 */
    int16_t samples[RL_BATCH_FRAMES * RINGLET_MAX_CARD_FRAME];

    int room, oldest, waiting;
    rl_any_batch batches[]; /* a ring of `room`, and then the resampling */
};

static int batch_room(const ringlet_writer_options *options) {
    return options->encoder.constant ? 1 : RL_BATCHES_AHEAD;
}

static rl_resampling *writer_resampling(ringlet_writer *writer) { return (void *)(writer->batches + writer->room); }

/* These two count the samples of all channels, at the coded rate. */
static int packet_size(const rl_mode *mode) { return parts_in_packet(mode) * frame_size(mode->coded_rate); }
static int batch_size(const rl_mode *mode) { return RL_BATCH_FRAMES / parts_in_packet(mode) * packet_size(mode); }

static ringlet_status writer_status(const ringlet_writer *writer) {
    if (writer->pages.has_failed) return RINGLET_WRITE_FAILED;
    return writer->is_finished ? RINGLET_END : RINGLET_OK;
}

static void write_oldest(ringlet_writer *writer) {
    rl_write_batch(&writer->encoder, &writer->batches[writer->oldest], &writer->pages);
    writer->oldest = (writer->oldest + 1) % writer->room;
    writer->waiting--;
}

static void analyse_samples(ringlet_writer *writer, int count) {
    if (writer->waiting == writer->room) write_oldest(writer);
    rl_any_batch *batch = &writer->batches[(writer->oldest + writer->waiting) % writer->room];
    writer->waiting++;
    rl_fill_batch(&writer->encoder, writer->samples, count, batch);
}

static void take_coded_sample(ringlet_writer *writer, int16_t sample, int whole_batch) {
    if (writer->coded_count++ < 0) return;
    const int place = (int)((writer->coded_count - 1) % whole_batch);
    writer->samples[place] = sample;
    if (place + 1 == whole_batch) analyse_samples(writer, whole_batch);
}

/* Resample `frame`, and keep what comes before `coded_end`. */
static void take_frame(ringlet_writer *writer, int64_t coded_end) {
    int16_t coded[RL_MAX_CHANNELS * RINGLET_MAX_CARD_FRAME];
    const int count = rl_resampling_run(writer_resampling(writer), writer->mode.channels, writer->frame, coded);
    const int whole = batch_size(&writer->mode);
    for (int t = 0; t < count && writer->coded_count < coded_end; t++) take_coded_sample(writer, coded[t], whole);
}

/* Silence pushes the last samples through the resampler, and fills the packet that the last granule lies in. */
static void take_the_rest(ringlet_writer *writer) {
    const rl_mode *mode = &writer->mode;
    const int64_t coded_end = mode->channels * length_at(mode->coded_rate, writer->length, writer->rate);
    int kept = mode->channels * (int)(writer->length % frame_size(writer->rate));
    for (; writer->coded_count < coded_end; kept = 0) {
        for (int t = kept; t < RL_MAX_CHANNELS * RINGLET_MAX_CARD_FRAME; t++) writer->frame[t] = 0;
        take_frame(writer, coded_end);
    }
    const ringlet_stream *stream = &writer->pages.stream;
    const int64_t padded_end = packets_in(stream, last_granule(stream, writer->length)) * packet_size(mode);
    const int whole = batch_size(mode), rest = (int)(padded_end % whole);
    while (writer->coded_count < padded_end) take_coded_sample(writer, 0, whole);
    if (rest > 0) analyse_samples(writer, rest);
}

size_t ringlet_writer_size(const ringlet_writer_options *options) {
    rl_mode mode;
    if (rl_encoder_mode(&options->encoder, &mode) != RINGLET_OK) return sizeof(ringlet_writer);
    return sizeof(ringlet_writer) + (size_t)batch_room(options) * sizeof(rl_any_batch) +
           rl_resampling_size(options->encoder.rate, mode.coded_rate);
}

ringlet_status ringlet_writer_init(ringlet_writer *writer, const ringlet_writer_options *options, ringlet_sink *sink,
                                   void *context) {
    rl_mode mode;
    const ringlet_status status = rl_check_options(&options->encoder, false, &mode);
    if (status != RINGLET_OK) return status;
    if (options->source_channels < 0 || options->source_channels > UINT16_MAX) return RINGLET_BAD_CHANNELS;
    const ringlet_status tags_status = rl_check_tags(options);
    if (tags_status != RINGLET_OK) return tags_status;
    clear_bytes(writer, sizeof *writer);
    writer->mode = mode;
    writer->rate = options->encoder.rate;
    writer->room = batch_room(options);
    const rl_Options chosen = rl_kernel_options(&options->encoder);
    rl_start_batches(&writer->encoder, &mode, &chosen);
    rl_start_pages(&writer->pages, options, &mode, sink, context);

    /* A file has no delay, so here it is a whole number of coded samples, which are dropped. */
    rl_resampling_init(writer_resampling(writer), writer->rate, mode.coded_rate, mode.coded_rate, 0);
    writer->coded_count = -(int64_t)mode.channels * writer_resampling(writer)->delay;
    return RINGLET_OK;
}

ringlet_status ringlet_write(ringlet_writer *writer, const int16_t *pcm, size_t count) {
    const int channels = writer->mode.channels, size = frame_size(writer->rate);
    int place = channels * (int)(writer->length % size);
    for (size_t t = 0; t < count && writer_status(writer) == RINGLET_OK; t++) {
        for (int channel = 0; channel < channels; channel++) writer->frame[place++] = *pcm++;
        writer->length++;
        if (place == channels * size) {
            take_frame(writer, INT64_MAX);
            place = 0;
        }
    }
    return writer_status(writer);
}

ringlet_status ringlet_writer_finish(ringlet_writer *writer) {
    if (writer_status(writer) != RINGLET_OK) return writer_status(writer);
    take_the_rest(writer);
    while (writer->waiting > 0) write_oldest(writer);
    rl_finish_pages(&writer->pages, writer->length);
    const ringlet_status status = writer_status(writer);
    writer->is_finished = true;
    return status;
}
