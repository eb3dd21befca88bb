/* ringlet-decode: a .rlt file to its samples. */
#include "formats.h"
#include "input.h"
#include "messages.h"
#include "output.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static const char USAGE[] =
    "usage: ringlet-decode [--enhance] [--strict] IN.rlt OUT\n"
    "\n"
    "Writes 16-bit little-endian samples in the coded channels, at the coded rate of 8000, 16000 or 48000 Hz: as WAV "
    "if\n"
    "OUT ends in .wav, and otherwise with no header. OUT is replaced if it exists. Either name may be - for a pipe.\n"
    "\n"
    "  --enhance  pass the speech through the neural enhancer; the output is then not normative\n"
    "  --strict   refuse a damaged or truncated file, instead of warning\n";

typedef struct {
    const char *source, *target;
    bool is_strict, is_enhanced;
} options;

typedef struct {
    int64_t samples;
    int32_t rate; /* 0 if the streams differ in it */
    int channels; /* the most that any has */
} totals;

static options parse_options(int count, char **words) {
    options chosen = {0};
    bool is_understood = true;
    for (int i = 1; i < count; i++) {
        const char *word = words[i];
        help_if_asked(word, USAGE);
        if (strcmp(word, "--strict") == 0) {
            chosen.is_strict = true;
        } else if (strcmp(word, "--enhance") == 0) {
            chosen.is_enhanced = true;
        } else if ((word[0] == '-' && word[1]) || chosen.target) {
            is_understood = false;
        } else {
            *(chosen.source ? &chosen.target : &chosen.source) = word;
        }
    }
    if (!is_understood || !chosen.target) fail_with_usage(USAGE);
    return chosen;
}

static ringlet_reader reader_of(ringlet_bytes file) {
    ringlet_reader reader;
    ringlet_reader_init(&reader, file);
    ringlet_reader_accept(&reader, 2);
    return reader;
}

/* Check the whole file and report its damage, before anything is written. */
static totals survey(ringlet_bytes file, options chosen) {
    const char *name = input_name(chosen.source);
    ringlet_reader reader = reader_of(file);
    ringlet_stream stream;
    ringlet_status status = RINGLET_OK;
    totals whole = {.channels = 1};
    while ((status = ringlet_next_stream(&reader, &stream)) == RINGLET_OK) {
        if (whole.samples == 0) whole.rate = stream.rate;
        if (stream.samples > 0 && stream.rate != whole.rate) whole.rate = 0;
        if (stream.channels > whole.channels) whole.channels = stream.channels;
        whole.samples += stream.samples;
    }
    if (status != RINGLET_END) fail(name, ringlet_status_text(status));
    for (unsigned bit = 1; bit <= reader.damage; bit *= 2) {
        if (!(reader.damage & bit)) continue;
        if (chosen.is_strict) fail(name, "the stream is damaged or truncated");
        report_warning(name, ringlet_damage_text(bit));
    }
    return whole;
}

static void put_little_endian(uint8_t *bytes, uint32_t value, int size) {
    for (int i = 0; i < size; i++) bytes[i] = (uint8_t)(value >> 8 * i);
}

static void write_wav_header(output out, totals whole) {
    enum { HEADER_SIZE = 44 };
    if (whole.rate == 0) fail(out.name, "a WAV file has one rate, and the joined streams differ: write raw samples");
    const uint32_t step = 2 * (uint32_t)whole.channels;
    const int64_t size = step * whole.samples;
    if (size > UINT32_MAX - HEADER_SIZE) fail(out.name, "the audio is too long for WAV: write raw samples");
    uint8_t header[] = "RIFF....WAVEfmt \x10\0\0\0\1\0............\x10\0data....";
    put_little_endian(header + 4, (uint32_t)size + HEADER_SIZE - 8, 4);
    put_little_endian(header + 22, (uint32_t)whole.channels, 2);
    put_little_endian(header + 24, (uint32_t)whole.rate, 4);
    put_little_endian(header + 28, step * (uint32_t)whole.rate, 4);
    put_little_endian(header + 32, step, 2);
    put_little_endian(header + 40, (uint32_t)size, 4);
    write_output(out, header, HEADER_SIZE);
}

/* A mono stream is doubled if it was joined to a stereo one. */
static void write_stream(output out, ringlet_player *player, size_t coded_channels, size_t channels) {
    int16_t pcm[RINGLET_MAX_PACKET_PCM];
    uint8_t bytes[sizeof pcm];
    const size_t copies = channels / coded_channels;
    size_t count = 0;
    while ((count = channels * (size_t)ringlet_player_read(player, pcm)) > 0) {
        for (size_t t = 0; t < count; t++) put_little_endian(bytes + 2 * t, (uint16_t)pcm[t / copies], 2);
        write_output(out, bytes, 2 * count);
    }
}

static void write_streams(output out, options chosen, ringlet_bytes file, int channels) {
    ringlet_model *model = malloc(ringlet_model_size());
    ringlet_player *player = malloc(ringlet_player_size());
    if (!model || !player) fail(input_name(chosen.source), "there is not enough memory to decode it");
    if (chosen.is_enhanced && ringlet_model_init(model, ringlet_weights(), RINGLET_FOR_FILES) != RINGLET_OK) {
        fail("--enhance", ringlet_status_text(RINGLET_BAD_WEIGHTS));
    }
    ringlet_reader reader = reader_of(file);
    ringlet_stream stream;
    while (ringlet_next_stream(&reader, &stream) == RINGLET_OK) {
        ringlet_player_init(player, &reader, chosen.is_enhanced ? model : NULL, false);
        write_stream(out, player, (size_t)stream.channels, (size_t)channels);
    }
    free(player);
    free(model);
}

int main(int argc, char **argv) {
    const options chosen = parse_options(argc, argv);
    const file_format format = format_named_by(chosen.target);
    /* Headerless samples under such a name would be refused by a player, or played as noise. */
    if (format == RLT_FORMAT || format == OTHER_AUDIO_FORMAT) {
        fail(chosen.target, "only WAV and headerless samples can be written: end the name in .wav or .raw");
    }
    const ringlet_bytes file = read_file(chosen.source);
    const totals whole = survey(file, chosen);

    const output out = create_output(chosen.target, chosen.source);
    if (format == WAV_FORMAT) {
        write_wav_header(out, whole);
    } else if (whole.rate == 0) {
        report_warning(input_name(chosen.source), "the joined streams differ in rate, and so do the samples: "
                                                  "`ringlet decode` gives them one rate");
    }
    write_streams(out, chosen, file, whole.channels);
    finish_output(out);
    free((void *)file.data);
    return 0;
}
