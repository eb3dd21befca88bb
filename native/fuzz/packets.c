/* The input is a byte that picks the band, and then packets, each after a byte with its length. */
#include "fuzz.h"

static ringlet_bytes take_packet(ringlet_bytes *input) {
    if (input->size == 0) return (ringlet_bytes){NULL, 0};
    const size_t rest = input->size - 1, size = input->data[0] == 255 || input->data[0] > rest ? rest : input->data[0];
    const ringlet_bytes packet = {copy_of(input->data + 1, size), size};
    *input = (ringlet_bytes){input->data + 1 + size, rest - size};
    return packet;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0) return 0;
    const int32_t rate = data[0] & 1 ? 16000 : 8000;
    ringlet_decoder decoder;
    ringlet_decoder_init(&decoder, rate, (uint32_t)data[0] << 8);
    int16_t *pcm = malloc((size_t)rate / 50 * sizeof *pcm);

    ringlet_bytes input = {data + 1, size - 1}, packet = take_packet(&input);
    while (packet.size > 0 || input.size > 0) {
        const ringlet_bytes next = take_packet(&input);
        const int count = ringlet_decode(&decoder, packet, next, pcm);
        assert(count == rate / 50);
        free((void *)packet.data);
        packet = next;
    }
    free(pcm);
    return 0;
}
