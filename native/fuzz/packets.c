/* The input is a byte that picks the format and the output, and then packets, each after a byte with its length. */
#include "fuzz.h"

static ringlet_bytes take_packet(ringlet_bytes *input) {
    if (input->size == 0) return (ringlet_bytes){NULL, 0};
    const size_t rest = input->size - 1, size = input->data[0] == 255 || input->data[0] > rest ? rest : input->data[0];
    const ringlet_bytes packet = {copy_of(input->data + 1, size), size};
    *input = (ringlet_bytes){input->data + 1 + size, rest - size};
    return packet;
}

static void receive_format_2(int choices, ringlet_bytes input) {
    enum { MOST_PACKETS = 64 };
    static const int32_t RATES[] = {8000, 16000, 32000, 48000, 16000, 24000, 44100, 48000};
    ringlet_receiver_options options;
    ringlet_receiver_defaults(&options, RATES[choices & 7]);
    options.version = 2;
    options.first_frame = UINT16_MAX - (uint32_t)(choices >> 4); /* so that the numbers soon wrap */
    options.channels = choices & 8 ? 2 : 1;
    options.model = choices >> 4 == 7 ? model_for_calls() : NULL;
    ringlet_receiver *receiver = malloc(ringlet_receiver_size(&options));
    ringlet_receiver_init(receiver, &options);
    const int frame = options.rate / 50;
    int16_t *pcm = malloc((size_t)options.channels * 6 * (size_t)frame * sizeof *pcm);

    ringlet_bytes packets[MOST_PACKETS];
    size_t count = 0;
    while (input.size > 0 && count < MOST_PACKETS) packets[count++] = take_packet(&input);
    for (size_t i = 0; i < count; i++) {
        const int made = ringlet_receive_ahead(receiver, packets[i], packets + i + 1, count - i - 1, pcm);
        assert(made >= frame && made <= 6 * frame && made % frame == 0);
        free((void *)packets[i].data);
    }
    free(pcm);
    free(receiver);
}

static void decode_format_1(int choices, ringlet_bytes input) {
    const int32_t rate = choices & 1 ? 16000 : 8000;
    ringlet_decoder decoder;
    ringlet_decoder_init(&decoder, rate, (uint32_t)choices << 9);
    int16_t *pcm = malloc((size_t)rate / 50 * sizeof *pcm);

    ringlet_bytes packet = take_packet(&input);
    while (packet.size > 0 || input.size > 0) {
        const ringlet_bytes next = take_packet(&input);
        const int count = ringlet_decode(&decoder, packet, next, pcm);
        assert(count == rate / 50);
        free((void *)packet.data);
        packet = next;
    }
    free(pcm);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size > 0) (data[0] & 1 ? receive_format_2 : decode_format_1)(data[0] >> 1, (ringlet_bytes){data + 1, size - 1});
    return 0;
}
