/* Packets to samples. */
#include <stdbool.h>

#include "exports.h"
#include "options.h"
#include "playout.h"

/* A receiver cannot end a file of format 1 as Python does, nor hold one of format 2 to the mode in its header. */
typedef enum { RECEIVER, BARE_ENHANCER, FILE_PLAYOUT } decoder_kind;

typedef struct {
    decoder_kind kind;
    int delay;
    int64_t state[];
} any_decoder;

static ringlet_receiver_options chosen;
static rl_mode chosen_mode;
static decoder_kind chosen_kind;

/* The packet to decode, and those that follow it. */
static ringlet_bytes packets[1 + RL_MAX_LAG];
static uint8_t packet_rooms[1 + RL_MAX_LAG][RL_LONGEST_PACKET];

EXPORT(size_t, model_size, (void)) { return ringlet_model_size(); }

EXPORT(ringlet_status, load_model, (ringlet_model * model, const uint8_t *weights, size_t size, int looks_ahead)) {
    return ringlet_model_init(model, (ringlet_bytes){weights, size},
                              looks_ahead ? RINGLET_FOR_FILES : RINGLET_FOR_CALLS);
}

/* For the next decoder_size and start_decoder. With no model, the enhancer is off. */
EXPORT(ringlet_status, choose_decoder,
       (ringlet_band band, int32_t output_rate, uint32_t first_frame, const ringlet_model *model, int top_band,
        int version, int channels)) {
    ringlet_receiver_defaults(&chosen, output_rate);
    chosen.band = band;
    chosen.first_frame = first_frame;
    chosen.model = model;
    chosen.top_band = top_band;
    chosen.version = version;
    chosen.channels = channels;
    const ringlet_status status = rl_receiver_mode(&chosen, &chosen_mode);
    const bool is_bare = model && chosen_mode.version == 1 && chosen_mode.coded_rate == output_rate;
    chosen_kind = is_bare ? BARE_ENHANCER : RECEIVER;
    return status;
}

/* After that: the packets are those of a file of format 2, whose header says this. */
EXPORT(ringlet_status, choose_file, (int channels, int packet_ms)) {
    ringlet_encoder_options coded;
    ringlet_encoder_defaults(&coded, chosen.rate);
    coded.band = chosen.band;
    coded.version = 2;
    coded.channels = channels;
    coded.packet_ms = packet_ms;
    chosen_kind = FILE_PLAYOUT;
    return rl_encoder_mode(&coded, &chosen_mode);
}

EXPORT(int, chosen_version, (void)) { return chosen_mode.version; }

EXPORT(size_t, decoder_size, (void)) {
    if (chosen_kind == FILE_PLAYOUT) return sizeof(any_decoder) + rl_playout_size(chosen.model != NULL);
    return sizeof(any_decoder) + (chosen_kind == RECEIVER ? ringlet_receiver_size(&chosen) : ringlet_enhancer_size());
}

/* Returns how far it is behind the normative output. In the full band, that has been through a resampler itself. */
static int start_file_playout(rl_playout *playout) {
    const int32_t widest_rate = chosen.top_band ? chosen.rate : 0;
    rl_playout_init(playout, &chosen_mode, &chosen, widest_rate, true);
    const bool is_resampled = made_rate_of(&chosen_mode, chosen.model, widest_rate) != chosen.rate;
    const int resampling_ms = (is_resampled - has_top_band(&chosen_mode)) * RL_RESAMPLING_MS;
    return chosen.rate * (enhancer_delay_ms(chosen.model) + resampling_ms) / 1000;
}

EXPORT(ringlet_status, start_decoder, (any_decoder * decoder)) {
    void *state = decoder->state;
    ringlet_status status = RINGLET_OK;
    decoder->kind = chosen_kind;
    if (chosen_kind == FILE_PLAYOUT) {
        decoder->delay = start_file_playout(state);
    } else if (chosen_kind == BARE_ENHANCER) {
        status = ringlet_enhancer_init(state, chosen.model, chosen.rate, chosen.first_frame);
        if (status == RINGLET_OK) decoder->delay = ringlet_enhancer_delay(state);
    } else {
        status = ringlet_receiver_init(state, &chosen);
        if (status == RINGLET_OK) decoder->delay = ringlet_receiver_delay(state);
    }
    return status;
}

EXPORT(int, decoder_delay, (const any_decoder *decoder)) { return decoder->delay; }

/* Where to write the packet (0) for the next decode, or one that follows it. */
EXPORT(uint8_t *, packet_room, (size_t index, size_t size)) {
    packets[index] = (ringlet_bytes){packet_rooms[index], size};
    return packet_rooms[index];
}

/* Returns the number of samples in each channel. */
EXPORT(int, decode, (any_decoder * decoder, size_t following, int16_t *pcm)) {
    void *state = decoder->state;
    if (decoder->kind == FILE_PLAYOUT) return rl_playout_run(state, packets[0], packets + 1, following, pcm);
    if (decoder->kind == RECEIVER) return ringlet_receive_ahead(state, packets[0], packets + 1, following, pcm);
    return ringlet_enhancer_decode(state, packets[0], following > 0 ? packets[1] : (ringlet_bytes){NULL, 0}, pcm);
}

/* After the last packet, some more of what is late. Concealment pushes that out of all but a bare enhancer. */
EXPORT(int, flush, (any_decoder * decoder, int16_t *pcm)) {
    if (decoder->kind == BARE_ENHANCER) return ringlet_enhancer_flush((void *)decoder->state, pcm);
    packet_room(0, 0);
    return decode(decoder, 0, pcm);
}
