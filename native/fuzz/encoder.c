/* The input is options, and then stretches of signal, which go through a call or into a file. Settings reach past their
 * limits, and a call may change them before each stretch. */
#include "fuzz.h"

#include <math.h>

enum { MOST_FILE_BYTES = 1 << 19 };

static bool is_format_2(const ringlet_encoder_options *options) {
    return options->version == 2 || options->band == RINGLET_FULL || options->channels > 1 || options->packet_ms > 20 ||
           options->reach > 0;
}

/* At the lower efforts, this is enough to go round the look-ahead of a file. */
static int most_frames(const ringlet_encoder_options *options) { return options->effort <= 2 ? 360 : 8; }

/* Zeros follow the end of the input. */
static int take(ringlet_bytes *input) {
    if (input->size == 0) return 0;
    input->size--;
    return *input->data++;
}

static double take_kbps(ringlet_bytes *input) {
    static const double ODD[] = {NAN, INFINITY, -1, 1e-300, 1e300};
    const int byte = take(input);
    return byte < 250 ? byte / 5.0 : ODD[byte % 5];
}

static void take_changeable(ringlet_bytes *input, ringlet_encoder_options *options) {
    const int flags = take(input);
    options->dtx = flags & 1;
    if (flags & 2) options->kbps = take_kbps(input);
    if (flags & 4) options->redundancy = take_kbps(input) / 2;
    if (flags & 8) options->max_bytes = take(input) << (flags & 16 ? 23 : 0);
    if (flags & 32) options->packet_ms = 10 * (take(input) % 15);
    if (flags & 64) options->reach = take_kbps(input) / 40;
}

static ringlet_encoder_options take_options(ringlet_bytes *input) {
    static const int32_t RATES[] = {8000, 16000, 8000, 16000, 24000, 32000, 44100, 48000, 0, -1, 11025, INT32_MAX};
    ringlet_encoder_options options;
    ringlet_encoder_defaults(&options, RATES[(size_t)take(input) % (sizeof RATES / sizeof *RATES)]);
    const int choices = take(input);
    options.band = (ringlet_band)(choices >= 252 ? 4 : choices & 3);
    options.constant = choices & 4;
    options.effort = (choices >> 3) % 6;
    const int format = take(input);
    options.version = format & 3;
    options.channels = format >= 250 ? format - 252 : 1 + (format >> 2 & 1);
    take_changeable(input, &options);
    return options;
}

typedef enum { SINE, SQUARE, PULSES, NOISE, STEADY, SAW, CHIRP, RAW, SHAPES } shape;

typedef struct {
    int frames;
    shape shape;
    double size, offset, step, phase;
    uint32_t seed;
} stretch;

static stretch take_stretch(ringlet_bytes *input) {
    stretch next = {.shape = (shape)(take(input) % SHAPES), .seed = 1};
    const int length = take(input);
    next.frames = length < 240 ? 1 + length % 4 : 8 * (length - 239);
    next.size = exp2(take(input) / 14.0) - 1; /* far into clipping */
    next.offset = take(input) & 1 ? 257 * take(input) - 32768 : 0;
    next.step = 0.5 / exp2(take(input) / 24.0); /* in turns to a sample */
    return next;
}

static double next_value(stretch *signal, ringlet_bytes *input) {
    signal->phase = fmod(signal->phase + signal->step, 1);
    switch (signal->shape) {
    case CHIRP: signal->step = fmod(signal->step * 1.0005, 0.5); /* fall through */
    case SINE: return cos(2 * M_PI * signal->phase);
    case SQUARE: return signal->phase < 0.5 ? 1 : -1;
    case PULSES: return signal->phase < signal->step;
    case NOISE: return (signal->seed = signal->seed * 1664525 + 1013904223) / 2147483648.0 - 1;
    case SAW: return 2 * signal->phase - 1;
    case RAW: return input->size > 0 ? take(input) / 127.5 - 1 : 0;
    default: return 0;
    }
}

static void fill_frame(stretch *signal, ringlet_bytes *input, int16_t *pcm, size_t size) {
    for (size_t t = 0; t < size; t++) {
        pcm[t] = (int16_t)fmax(INT16_MIN, fmin(INT16_MAX, signal->offset + signal->size * next_value(signal, input)));
    }
}

static ringlet_receiver *new_receiver(const ringlet_encoder_options *sent, bool is_enhanced) {
    ringlet_receiver_options options;
    ringlet_receiver_defaults(&options, sent->rate);
    options.band = sent->band;
    options.channels = sent->channels;
    options.version = is_format_2(sent) ? 2 : 1;
    options.model = is_enhanced ? model_for_calls() : NULL;
    ringlet_receiver *receiver = malloc(ringlet_receiver_size(&options));
    const ringlet_status status = ringlet_receiver_init(receiver, &options);
    assert(status == RINGLET_OK);
    return receiver;
}

static void make_call(ringlet_encoder *encoder, ringlet_encoder_options options, ringlet_bytes input) {
    const size_t most_bytes = is_format_2(&options) ? 4096 : 254;
    ringlet_receiver *receiver = new_receiver(&options, take(&input) == 255);
    int16_t *pcm = malloc(RINGLET_MAX_PACKET_PCM * sizeof *pcm);
    for (int frames = 0; input.size > 0 && frames < most_frames(&options);) {
        stretch signal = take_stretch(&input);
        const int size = options.rate * options.packet_ms / 1000, parts = options.channels * options.packet_ms / 20;
        for (; signal.frames > 0 && frames < most_frames(&options); signal.frames--, frames += parts) {
            fill_frame(&signal, &input, pcm, (size_t)size * (size_t)options.channels);
            const ringlet_bytes packet = ringlet_encode(encoder, pcm);
            assert(packet.size <= most_bytes && packet.size <= (size_t)options.max_bytes);
            assert(packet.size > 0 || options.dtx);
            const int count = ringlet_receive(receiver, packet, (ringlet_bytes){NULL, 0}, pcm);
            /* A cap that was lowered in the call may leave too little of a packet to tell its length. */
            assert(count == size || packet.size == 0 || options.max_bytes < 10 * parts);
        }
        ringlet_encoder_options changed = options;
        take_changeable(&input, &changed);
        if (ringlet_encoder_change(encoder, &changed) == RINGLET_OK) options = changed;
    }
    free(pcm);
    free(receiver);
}

static uint8_t file[MOST_FILE_BYTES];

static int append(void *size, ringlet_bytes bytes) {
    assert(*(size_t *)size + bytes.size <= sizeof file);
    memcpy(file + *(size_t *)size, bytes.data, bytes.size);
    *(size_t *)size += bytes.size;
    return 0;
}

/* Returns how many samples it wrote. */
static int64_t write_file(ringlet_writer *writer, ringlet_encoder_options options, ringlet_bytes input) {
    int16_t pcm[2 * RINGLET_MAX_CARD_FRAME];
    int64_t length = 0;
    for (int frames = 0; input.size > 0 && frames < most_frames(&options);) {
        const size_t size = (size_t)(options.rate / 50 - take(&input) % 160);
        stretch signal = take_stretch(&input);
        for (; signal.frames > 0 && frames < most_frames(&options); signal.frames--, frames++) {
            fill_frame(&signal, &input, pcm, size * (size_t)options.channels);
            ringlet_write(writer, pcm, size);
            length += (int64_t)size;
        }
    }
    const ringlet_status status = ringlet_writer_finish(writer);
    assert(status == RINGLET_OK);
    return length;
}

static void check_file(size_t size, int64_t length) {
    ringlet_reader reader;
    ringlet_stream stream;
    ringlet_reader_init(&reader, (ringlet_bytes){file, size});
    ringlet_reader_accept(&reader, 2);
    const ringlet_status status = ringlet_next_stream(&reader, &stream);
    assert(status == RINGLET_OK && reader.damage == 0);
    assert(stream.samples == (length * stream.rate + stream.source_rate - 1) / stream.source_rate);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ringlet_bytes input = {data, size};
    const bool is_call = take(&input) & 1;
    const ringlet_encoder_options options = take_options(&input);
    if (is_call) {
        ringlet_encoder *encoder = malloc(ringlet_encoder_size(&options));
        if (ringlet_encoder_init(encoder, &options) == RINGLET_OK) make_call(encoder, options, input);
        free(encoder);
        return 0;
    }
    ringlet_writer_options file_options;
    ringlet_writer_defaults(&file_options, options.rate);
    file_options.encoder = options;
    const size_t title_size = (size_t)take(&input) % 4;
    file_options.title = (ringlet_bytes){input.data, title_size < input.size ? title_size : input.size};
    size_t file_size = 0;
    ringlet_writer *writer = malloc(ringlet_writer_size(&file_options));
    if (ringlet_writer_init(writer, &file_options, append, &file_size) == RINGLET_OK) {
        const int64_t length = write_file(writer, options, input);
        check_file(file_size, length);
    }
    free(writer);
    return 0;
}
