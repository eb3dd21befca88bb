/* Both ends of a call: 48 kHz samples from standard input go through packets to standard output.
 *
 *     cc call.c $(pkg-config --cflags --libs ringlet) -o call
 *     arecord -t raw -f S16_LE -r 48000 | ./call | aplay -f S16_LE -r 48000 */
#include <ringlet.h>
#include <stdio.h>
#include <stdlib.h>

enum { RATE = 48000, FRAME = RATE / 50 };

int main(void) {
    ringlet_encoder_options sending;
    ringlet_encoder_defaults(&sending, RATE);
    sending.kbps = 16;
    ringlet_receiver_options receiving;
    ringlet_receiver_defaults(&receiving, RATE);

    ringlet_encoder *encoder = malloc(ringlet_encoder_size(&sending));
    ringlet_receiver *receiver = malloc(ringlet_receiver_size(&receiving));
    const int is_ready = encoder && ringlet_encoder_init(encoder, &sending) == RINGLET_OK && receiver &&
                         ringlet_receiver_init(receiver, &receiving) == RINGLET_OK;

    const ringlet_bytes none = {NULL, 0};
    int16_t pcm[FRAME];
    while (is_ready && fread(pcm, sizeof pcm, 1, stdin) == 1) {
        const ringlet_bytes packet = ringlet_encode(encoder, pcm);
        ringlet_receive(receiver, packet, none, pcm);
        if (fwrite(pcm, sizeof pcm, 1, stdout) < 1) break;
    }
    free(receiver);
    free(encoder);
    return !is_ready || ferror(stdout);
}
