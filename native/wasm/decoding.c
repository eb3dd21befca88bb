/* Packets to samples. */
#include <stdbool.h>

#include "exports.h"

/* A receiver, or at the coded rate a bare enhancer, since only that can end a file as Python's does. */
typedef struct {
    bool is_enhancer;
    int64_t state[];
} any_decoder;

static ringlet_receiver_options chosen;
static int32_t coded_rate;

static bool is_enhancer_chosen(void) { return chosen.model && chosen.rate == coded_rate; }

EXPORT(size_t, model_size, (void)) { return ringlet_model_size(); }

EXPORT(ringlet_status, load_model, (ringlet_model * model, const uint8_t *weights, size_t size, int looks_ahead)) {
    return ringlet_model_init(model, (ringlet_bytes){weights, size},
                              looks_ahead ? RINGLET_FOR_FILES : RINGLET_FOR_CALLS);
}

/* For the next decoder_size and start_decoder. With no model, the enhancer is off. */
EXPORT(ringlet_status, choose_decoder,
       (int32_t rate, int32_t output_rate, uint32_t first_frame, const ringlet_model *model, int top_band)) {
    if (rate != 8000 && rate != 16000) return RINGLET_BAD_RATE;
    coded_rate = rate;
    ringlet_receiver_defaults(&chosen, output_rate);
    chosen.band = rate == 8000 ? RINGLET_NARROW : RINGLET_WIDE;
    chosen.first_frame = first_frame;
    chosen.model = model;
    chosen.top_band = top_band;
    return RINGLET_OK;
}

EXPORT(size_t, decoder_size, (void)) {
    return sizeof(any_decoder) + (is_enhancer_chosen() ? ringlet_enhancer_size() : ringlet_receiver_size(&chosen));
}

EXPORT(ringlet_status, start_decoder, (any_decoder * decoder)) {
    void *state = decoder->state;
    decoder->is_enhancer = is_enhancer_chosen();
    return decoder->is_enhancer ? ringlet_enhancer_init(state, chosen.model, coded_rate, chosen.first_frame)
                                : ringlet_receiver_init(state, &chosen);
}

EXPORT(int, decoder_delay, (const any_decoder *decoder)) {
    const void *state = decoder->state;
    return decoder->is_enhancer ? ringlet_enhancer_delay(state) : ringlet_receiver_delay(state);
}

/* `bytes` are those of the packet, or if it is lost, those of the next one. */
EXPORT(int, decode, (any_decoder * decoder, const uint8_t *bytes, size_t size, size_t next_size, int16_t *pcm)) {
    const ringlet_bytes packet = {bytes, size}, next = {bytes, next_size};
    void *state = decoder->state;
    return decoder->is_enhancer ? ringlet_enhancer_decode(state, packet, next, pcm)
                                : ringlet_receive(state, packet, next, pcm);
}

/* After the last packet, a frame of what is late, if anything is. Concealment pushes that out of a receiver. */
EXPORT(int, flush, (any_decoder * decoder, int16_t *pcm)) {
    if (decoder->is_enhancer) return ringlet_enhancer_flush((void *)decoder->state, pcm);
    return decoder_delay(decoder) > 0 ? decode(decoder, NULL, 0, 0, pcm) : 0;
}
