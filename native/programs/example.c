/* Decode a .rlt file from standard input to samples on standard output.
 *
 *     cc example.c $(pkg-config --cflags --libs ringlet) -o example
 *     ./example < talk.rlt | aplay -f S16_LE -r 16000 */
#include <ringlet.h>
#include <stdio.h>
#include <stdlib.h>

static uint8_t file[1 << 24]; /* three hours at 12 kb/s */

int main(void) {
    ringlet_player *player = malloc(ringlet_player_size());
    if (!player) return 1;
    ringlet_reader reader;
    ringlet_stream stream;
    ringlet_status status = RINGLET_OK;
    ringlet_reader_init(&reader, (ringlet_bytes){file, fread(file, 1, sizeof file, stdin)});
    ringlet_reader_accept(&reader, 2);

    while ((status = ringlet_next_stream(&reader, &stream)) == RINGLET_OK) {
        int16_t pcm[RINGLET_MAX_PACKET_PCM];
        size_t count = 0;
        ringlet_player_init(player, &reader, NULL, 0);
        while ((count = (size_t)ringlet_player_read(player, pcm)) > 0) {
            if (fwrite(pcm, sizeof *pcm * (size_t)stream.channels, count, stdout) < count) break;
        }
    }
    free(player);
    if (status != RINGLET_END) (void)fprintf(stderr, "error: %s\n", ringlet_status_text(status));
    return status != RINGLET_END || ferror(stdout);
}
