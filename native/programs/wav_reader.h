/* Reading 16-bit WAV, from a file or a pipe, a block at a time. Any other input ends the program. */
#ifndef RINGLET_WAV_READER_H
#define RINGLET_WAV_READER_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
    FILE *file;
    const char *name; /* for messages */
    uint32_t rate, channels, bytes_left;
    bool is_endless; /* its writer did not know the length, so the samples run to the end of the file */
} wav_reader;

wav_reader open_wav(const char *path);

/* Returns how many were read, in all channels together: 0 at the end. */
size_t read_wav(wav_reader *wav, int16_t *pcm, size_t most);

#endif
