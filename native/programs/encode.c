/* ringlet-encode: a WAV file to a .rlt file. */
#include "formats.h"
#include "messages.h"
#include "output.h"
#include "ringlet.h"
#include "wav_reader.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static const char USAGE[] = "usage: ringlet-encode [OPTIONS] IN.wav OUT.rlt\n"
                            "\n"
                            "Encodes 16-bit WAV at 8000, 16000, 24000, 32000, 44100 or 48000 Hz. OUT is replaced if it "
                            "exists. Either name may\n"
                            "be - for a pipe. The options are those of `ringlet encode`.\n"
                            "\n"
                            "  -b KBPS             the mean bit rate in kb/s\n"
                            "  --band NAME         narrow, wide or full\n"
                            "  --channels N        1, or 2 for a stereo WAV\n"
                            "  --packet-ms MS      how long a packet lasts: 20 to 120, in steps of 20\n"
                            "  --redundancy KBPS   the part of the rate that repeats earlier packets, against loss\n"
                            "  --reach SECONDS     how far back the redundancy may go, up to 1\n"
                            "  --format-version N  1 or 2; by default the oldest that will do\n"
                            "  --constant          hold the rate in every packet, not just on average\n"
                            "  --dtx               send next to nothing in pauses\n";

typedef struct {
    const char *source, *target;
    ringlet_writer_options options; /* but for the rate */
} arguments;

static double parse_number(const char *name, const char *word) {
    char *end = NULL;
    const double number = strtod(word, &end);
    if (end == word || *end) fail(name, "its value must be a number");
    return number;
}

static int parse_count(const char *name, const char *word) {
    char *end = NULL;
    const long count = strtol(word, &end, 10);
    if (*end || count < 1 || count > INT_MAX) fail(name, "its value must be a whole number, from 1 up");
    return (int)count;
}

static ringlet_band parse_band(const char *word) {
    if (strcmp(word, "narrow") == 0) return RINGLET_NARROW;
    if (strcmp(word, "wide") == 0) return RINGLET_WIDE;
    if (strcmp(word, "full") != 0) fail("--band", ringlet_status_text(RINGLET_BAD_BAND));
    return RINGLET_FULL;
}

static void set_option(ringlet_encoder_options *options, const char *name, const char *value) {
    if (strcmp(name, "-b") == 0) {
        options->kbps = parse_number(name, value);
    } else if (strcmp(name, "--band") == 0) {
        options->band = parse_band(value);
    } else if (strcmp(name, "--channels") == 0) {
        options->channels = parse_count(name, value);
    } else if (strcmp(name, "--packet-ms") == 0) {
        options->packet_ms = parse_count(name, value);
    } else if (strcmp(name, "--redundancy") == 0) {
        options->redundancy = parse_number(name, value);
    } else if (strcmp(name, "--reach") == 0) {
        options->reach = parse_number(name, value);
    } else if (strcmp(name, "--format-version") == 0) {
        options->version = parse_count(name, value);
    } else {
        fail_with_usage(USAGE);
    }
}

static arguments parse_arguments(int count, char **words) {
    arguments given = {0};
    ringlet_writer_defaults(&given.options, 0);
    ringlet_encoder_options *options = &given.options.encoder;
    for (int i = 1; i < count; i++) {
        const char *word = words[i];
        const bool is_option = word[0] == '-' && word[1];
        help_if_asked(word, USAGE);
        if (strcmp(word, "--constant") == 0) {
            options->constant = true;
        } else if (strcmp(word, "--dtx") == 0) {
            options->dtx = true;
        } else if (strncmp(word, "-b", 2) == 0 && word[2]) {
            set_option(options, "-b", word + 2);
        } else if (is_option && i + 1 < count) {
            set_option(options, word, words[++i]);
        } else if (is_option || given.target) {
            fail_with_usage(USAGE);
        } else {
            *(given.source ? &given.target : &given.source) = word;
        }
    }
    if (!given.target) fail_with_usage(USAGE);
    return given;
}

static int write_bytes(void *out, ringlet_bytes bytes) {
    write_output(*(output *)out, bytes.data, bytes.size);
    return 0;
}

int main(int argc, char **argv) {
    const arguments given = parse_arguments(argc, argv);
    const file_format format = format_named_by(given.target);
    if (format == WAV_FORMAT || format == OTHER_AUDIO_FORMAT) {
        fail(given.target, "that is the name of another format: end it in .rlt");
    }
    wav_reader wav = open_wav(given.source);
    ringlet_writer_options options = given.options;
    options.encoder.rate = wav.rate > INT32_MAX ? 0 : (int32_t)wav.rate;

    output out;
    ringlet_writer *writer = malloc(ringlet_writer_size(&options));
    if (!writer) fail(wav.name, "there is not enough memory to encode it");
    const ringlet_status status = ringlet_writer_init(writer, &options, write_bytes, &out);
    if (status != RINGLET_OK) fail(wav.name, ringlet_status_text(status));
    if (wav.channels != (uint32_t)options.encoder.channels) {
        fail(wav.name, wav.channels == 1 ? "it is not stereo: leave out --channels"
                                         : "it is not mono: add --channels 2, or mix it down with `ringlet encode`");
    }

    out = create_output(given.target, given.source);
    int16_t pcm[RINGLET_MAX_CARD_FRAME];
    size_t count = 0;
    while ((count = read_wav(&wav, pcm, RINGLET_MAX_CARD_FRAME)) > 0) ringlet_write(writer, pcm, count / wav.channels);
    ringlet_writer_finish(writer);
    finish_output(out);
    free(writer);
    return 0;
}
