/* Time this decoder beside libopus's, on the same speech at the same measured rate.
 *
 * usage: benchmark FILE.rlt...
 *
 * Each file is decoded, and libopus codes those samples at the file's band and mean rate. The two decoders then take
 * turns, and each one's fastest pass counts. Under callgrind, the instructions of ringlet_pass and opus_pass compare.
 */
#include "input.h"
#include "messages.h"

#include <opus.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { PASSES = 25, FRAMES_PER_SECOND = 50, MOST_OPUS_BYTES = 400, RATE_TRIALS = 4 };

typedef struct {
    int32_t rate, frame_size;
    size_t frames;
    ringlet_bytes *packets;
} recording;

static void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (!memory) fail("benchmark", "there is not enough memory");
    return memory;
}

static double kbps(recording coded) {
    size_t bytes = 0;
    for (size_t i = 0; i < coded.frames; i++) bytes += coded.packets[i].size;
    return 8e-3 * FRAMES_PER_SECOND * (double)bytes / (double)coded.frames;
}

/* The file's first stream, with an empty packet after its last. */
static recording read_recording(const char *path, ringlet_bytes file) {
    ringlet_reader reader;
    ringlet_stream stream;
    ringlet_reader_init(&reader, file);
    const ringlet_status status = ringlet_next_stream(&reader, &stream);
    if (status != RINGLET_OK) fail(path, ringlet_status_text(status));
    if (stream.packets == 0) fail(path, "it has no audio");
    const size_t frames = (size_t)stream.packets;
    recording coded = {stream.rate, stream.rate / FRAMES_PER_SECOND, frames, allocate(frames + 1, sizeof file)};
    for (size_t i = 0; i < frames; i++) ringlet_next_packet(&reader, &coded.packets[i]);
    return coded;
}

__attribute__((noinline)) static void ringlet_pass(recording coded, int16_t *pcm) {
    ringlet_decoder decoder;
    ringlet_decoder_init(&decoder, coded.rate, 0);
    for (size_t i = 0; i < coded.frames; i++) {
        pcm += ringlet_decode(&decoder, coded.packets[i], coded.packets[i + 1], pcm);
    }
}

__attribute__((noinline)) static void opus_pass(recording coded, int16_t *pcm) {
    OpusDecoder *decoder = opus_decoder_create(coded.rate, 1, NULL);
    for (size_t i = 0; i < coded.frames; i++, pcm += coded.frame_size) {
        const ringlet_bytes packet = coded.packets[i];
        const int count = opus_decode(decoder, packet.data, (opus_int32)packet.size, pcm, coded.frame_size, 0);
        if (count != coded.frame_size) fail("libopus", opus_strerror(count));
    }
    opus_decoder_destroy(decoder);
}

static void code_in_opus(const int16_t *pcm, double asked_kbps, uint8_t *bytes, recording coded) {
    OpusEncoder *encoder = opus_encoder_create(coded.rate, 1, OPUS_APPLICATION_VOIP, NULL);
    opus_encoder_ctl(encoder, OPUS_SET_BITRATE((opus_int32)(1000 * asked_kbps)));
    opus_encoder_ctl(encoder, OPUS_SET_SIGNAL(OPUS_SIGNAL_VOICE));
    opus_encoder_ctl(encoder,
                     OPUS_SET_BANDWIDTH(coded.rate == 8000 ? OPUS_BANDWIDTH_NARROWBAND : OPUS_BANDWIDTH_WIDEBAND));
    for (size_t i = 0; i < coded.frames; i++, pcm += coded.frame_size) {
        const int size = opus_encode(encoder, pcm, coded.frame_size, bytes, MOST_OPUS_BYTES);
        if (size < 0) fail("libopus", opus_strerror(size));
        coded.packets[i] = (ringlet_bytes){bytes, (size_t)size};
        bytes += size;
    }
    opus_encoder_destroy(encoder);
}

/* The greater of `best` and the speed of one pass, in times real time. */
static double fastest(double best, void (*pass)(recording, int16_t *), recording coded, int16_t *pcm) {
    struct timespec start, end;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &start);
    pass(coded, pcm);
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &end);
    const double seconds = (double)(end.tv_sec - start.tv_sec) + 1e-9 * (double)(end.tv_nsec - start.tv_nsec);
    const double speed = (double)coded.frames / FRAMES_PER_SECOND / seconds;
    return speed > best ? speed : best;
}

static void compare(const char *path) {
    const ringlet_bytes file = read_file(path);
    const recording ours = read_recording(path, file);
    recording theirs = ours;
    theirs.packets = allocate(ours.frames, sizeof *theirs.packets);
    uint8_t *opus_bytes = allocate(ours.frames, MOST_OPUS_BYTES);
    int16_t *pcm = allocate(ours.frames * RINGLET_MAX_FRAME, sizeof *pcm);

    ringlet_pass(ours, pcm);
    double asked_kbps = kbps(ours), our_speed = 0, their_speed = 0;
    for (int trial = 0; trial < RATE_TRIALS; trial++) {
        code_in_opus(pcm, asked_kbps, opus_bytes, theirs);
        asked_kbps *= kbps(ours) / kbps(theirs);
    }
    for (int pass = 0; pass < PASSES; pass++) {
        our_speed = fastest(our_speed, ringlet_pass, ours, pcm);
        their_speed = fastest(their_speed, opus_pass, theirs, pcm);
    }
    printf("| %s | %.1f | %.1f | %.0f | %.0f | %.2f |\n", ours.rate == 8000 ? "narrow" : "wide", kbps(ours),
           kbps(theirs), our_speed, their_speed, our_speed / their_speed);
    free(pcm);
    free(opus_bytes);
    free(theirs.packets);
    free(ours.packets);
    free((void *)file.data);
}

int main(int argc, char **argv) {
    if (argc < 2) fail("usage", "benchmark FILE.rlt...");
    printf("Decoding speed in times real time, beside %s\n\n", opus_get_version_string());
    printf("| Band | kb/s | Opus's kb/s | Ringlet | Opus | Ratio |\n|---|---|---|---|---|---|\n");
    for (int i = 1; i < argc; i++) compare(argv[i]);
    return 0;
}
