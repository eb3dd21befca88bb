#include "wav_reader.h"

#include "input.h"
#include "messages.h"

#include <errno.h>
#include <string.h>

#define ADVICE ": convert it, or use `ringlet encode`"

enum { INTEGER_PCM = 1, EXTENSIBLE = 0xFFFE };
enum { CHANNELS_AT = 2, RATE_AT = 4, BITS_AT = 14, SHORTEST_FORMAT = 16, SUBFORMAT_AT = 24, FORMAT_SIZE = 26 };

static uint32_t number_at(const uint8_t *bytes, int size) {
    uint32_t value = 0;
    while (size-- > 0) value = value << 8 | bytes[size];
    return value;
}

static size_t read_bytes(const wav_reader *wav, void *bytes, size_t size) {
    const size_t count = fread(bytes, 1, size, wav->file);
    if (ferror(wav->file)) fail(wav->name, strerror(errno));
    return count;
}

static void read_header_bytes(const wav_reader *wav, void *bytes, size_t size) {
    if (read_bytes(wav, bytes, size) < size) fail(wav->name, "the WAV file ends before its samples begin");
}

/* By reading, since a pipe cannot seek. */
static void skip(const wav_reader *wav, uint64_t size) {
    uint8_t unused[4096];
    for (; size > sizeof unused; size -= sizeof unused) read_header_bytes(wav, unused, sizeof unused);
    read_header_bytes(wav, unused, (size_t)size);
}

/* Returns how much of the chunk it has read. */
static uint32_t read_format(wav_reader *wav, uint32_t size) {
    uint8_t format[FORMAT_SIZE] = {0};
    if (size < SHORTEST_FORMAT) fail(wav->name, "the WAV file's header is damaged");
    if (size > sizeof format) size = sizeof format;
    read_header_bytes(wav, format, size);
    const uint32_t coding = number_at(format + (number_at(format, 2) == EXTENSIBLE ? SUBFORMAT_AT : 0), 2);
    if (coding != INTEGER_PCM || number_at(format + BITS_AT, 2) != 16) {
        fail(wav->name, "its samples are not 16-bit PCM" ADVICE);
    }
    wav->channels = number_at(format + CHANNELS_AT, 2);
    if (wav->channels < 1 || wav->channels > 2) fail(wav->name, "it is neither mono nor stereo" ADVICE);
    wav->rate = number_at(format + RATE_AT, 4);
    return size;
}

/* What sox, arecord, ffmpeg and others put in a header that they cannot come back to. */
static bool is_unknown_length(uint32_t size) {
    return size == 0x7FFFF000 || size == 0x7FFFFFFF || size == 0x80000000 || size >= 0xFFFFFFFE;
}

wav_reader open_wav(const char *path) {
    enum { RIFF_SIZE = 12, CHUNK_HEAD_SIZE = 8 };
    wav_reader wav = {.file = open_input(path), .name = input_name(path)};
    uint8_t riff[RIFF_SIZE], chunk[CHUNK_HEAD_SIZE];
    if (read_bytes(&wav, riff, RIFF_SIZE) < RIFF_SIZE || memcmp(riff, "RIFF", 4) != 0 ||
        memcmp(riff + 8, "WAVE", 4) != 0) {
        fail(wav.name, "it is not a plain WAV file" ADVICE);
    }
    uint64_t offset = RIFF_SIZE;
    bool has_format = false;
    for (;;) {
        read_header_bytes(&wav, chunk, CHUNK_HEAD_SIZE);
        offset += CHUNK_HEAD_SIZE;
        if (memcmp(chunk, "data", 4) == 0) break;
        const uint32_t size = number_at(chunk + 4, 4);
        const uint64_t padded = (uint64_t)size + size % 2;
        const bool is_format = memcmp(chunk, "fmt ", 4) == 0;
        skip(&wav, padded - (is_format ? read_format(&wav, size) : 0));
        has_format |= is_format;
        offset += padded;
    }
    if (!has_format) fail(wav.name, "the WAV file's header is damaged");
    wav.bytes_left = number_at(chunk + 4, 4);
    /* A recorder that was stopped short leaves a length of 0. A file that is truly empty may have more chunks. */
    const uint32_t riff_size = number_at(riff + 4, 4);
    const bool claims_more_chunks = !is_unknown_length(riff_size) && riff_size > offset - CHUNK_HEAD_SIZE;
    wav.is_endless = is_unknown_length(wav.bytes_left) || (wav.bytes_left == 0 && !claims_more_chunks);
    return wav;
}

size_t read_wav(wav_reader *wav, int16_t *pcm, size_t most) {
    const size_t wanted = wav->is_endless || wav->bytes_left > 2 * most ? 2 * most : wav->bytes_left;
    const size_t size = read_bytes(wav, pcm, wanted);
    if (!wav->is_endless) {
        if (size < wanted) report_warning(wav->name, "the WAV file ends early");
        wav->bytes_left = size < wanted ? 0 : wav->bytes_left - (uint32_t)size;
    }
    for (size_t t = 0; t < size / 2; t++) pcm[t] = (int16_t)number_at((const uint8_t *)&pcm[t], 2);
    return size / 2;
}
