/* ringlet-encode: a WAV file to a .rlt file. */
#include "formats.h"
#include "messages.h"
#include "output.h"
#include "ringlet.h"
#include "wav_reader.h"

#include <stdlib.h>
#include <string.h>

static const char USAGE[] =
    "usage: ringlet-encode [-b KBPS] IN.wav OUT.rlt\n"
    "\n"
    "Encodes mono 16-bit WAV at 8000, 16000, 24000, 32000, 44100 or 48000 Hz. OUT is replaced if it exists. Either\n"
    "name may be - for a pipe.\n"
    "\n"
    "  -b KBPS  the mean bit rate in kb/s, as for `ringlet encode`\n";

typedef struct {
    const char *source, *target, *kbps;
} arguments;

static arguments parse_arguments(int count, char **words) {
    arguments given = {0};
    bool is_understood = true;
    for (int i = 1; i < count; i++) {
        const char *word = words[i];
        help_if_asked(word, USAGE);
        if (strncmp(word, "-b", 2) == 0 && (word[2] || i + 1 < count)) {
            given.kbps = word[2] ? word + 2 : words[++i];
        } else if ((word[0] == '-' && word[1]) || given.target) {
            is_understood = false;
        } else {
            *(given.source ? &given.target : &given.source) = word;
        }
    }
    if (!is_understood || !given.target) fail_with_usage(USAGE);
    return given;
}

static double parse_kbps(const char *word) {
    char *end = NULL;
    const double kbps = strtod(word, &end);
    if (end == word || *end) fail("-b", "the bit rate must be a number of kb/s");
    return kbps;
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
    ringlet_writer_options options;
    ringlet_writer_defaults(&options, wav.rate > INT32_MAX ? 0 : (int32_t)wav.rate);
    if (given.kbps) options.encoder.kbps = parse_kbps(given.kbps);

    output out;
    ringlet_writer *writer = malloc(ringlet_writer_size(&options));
    if (!writer) fail(wav.name, "there is not enough memory to encode it");
    const ringlet_status status = ringlet_writer_init(writer, &options, write_bytes, &out);
    if (status != RINGLET_OK) fail(status == RINGLET_BAD_KBPS ? "-b" : wav.name, ringlet_status_text(status));

    out = create_output(given.target, given.source);
    int16_t pcm[RINGLET_MAX_CARD_FRAME];
    size_t count = 0;
    while ((count = read_wav(&wav, pcm, RINGLET_MAX_CARD_FRAME)) > 0) ringlet_write(writer, pcm, count);
    ringlet_writer_finish(writer);
    finish_output(out);
    free(writer);
    return 0;
}
