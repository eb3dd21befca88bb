/* ringlet_decoder, over the kernels of codec/decoder/packets.py. */
#include "library.h"

typedef struct {
    rl_DecoderState state;
    rl_Frame frame;
    int32_t rate;
    bool has_avx2;
} plain_decoder;

/* If it outgrows the size in ringlet.h, raise that, and the number in the shared library's name. */
STATIC_ASSERT(the_decoder_fits, sizeof(plain_decoder) <= sizeof(ringlet_decoder));

ringlet_status ringlet_decoder_init(ringlet_decoder *decoder, int32_t rate, uint32_t first_frame) {
    if (!is_coded_rate(rate)) return RINGLET_BAD_RATE;
    clear_bytes(decoder, sizeof *decoder);
    plain_decoder *plain = (void *)decoder;
    plain->rate = rate;
    plain->has_avx2 = cpu_has_avx2();
    rl_start_decoder(first_frame, &plain->state);
    return RINGLET_OK;
}

int ringlet_decode(ringlet_decoder *decoder, ringlet_bytes packet, ringlet_bytes next, int16_t *pcm) {
    plain_decoder *plain = (void *)decoder;
    const int size = frame_size(plain->rate);
    RUN_FASTEST(plain, rl_decode_packet, rl_load_band(plain->rate), KERNEL_BYTES(packet), KERNEL_BYTES(next),
                &plain->frame, &plain->state, pcm, size);
    return size;
}
