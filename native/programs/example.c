/* Decode a .rlt file from standard input to samples on standard output.
 *
 *     cc example.c $(pkg-config --cflags --libs ringlet) -o example
 *     ./example < talk.rlt | aplay -f S16_LE -r 16000 */
#include <ringlet.h>
#include <stdio.h>

static uint8_t file[1 << 24]; /* three hours at 12 kb/s */

int main(void) {
    ringlet_reader reader;
    ringlet_stream stream;
    ringlet_status status = RINGLET_OK;
    ringlet_reader_init(&reader, (ringlet_bytes){file, fread(file, 1, sizeof file, stdin)});

    while ((status = ringlet_next_stream(&reader, &stream)) == RINGLET_OK) {
        ringlet_playback playback;
        int16_t pcm[RINGLET_MAX_FRAME];
        size_t count = 0;
        ringlet_playback_init(&playback, &reader);
        while ((count = (size_t)ringlet_playback_read(&playback, pcm)) > 0) {
            if (fwrite(pcm, sizeof *pcm, count, stdout) < count) return 1;
        }
    }
    if (status != RINGLET_END) (void)fprintf(stderr, "error: %s\n", ringlet_status_text(status));
    return status != RINGLET_END;
}
