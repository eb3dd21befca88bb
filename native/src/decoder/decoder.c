/* From a packet to a frame: "Packets and redundancy" in docs/format.md, and the order of all the rest. */
#include "synthesis.h"

enum { REDUNDANCY_MARK = 255, MOST_BYTES = 254 };

typedef struct {
    ringlet_bytes own, spare;
} packet_parts;

static packet_parts split(ringlet_bytes packet) {
    if (packet.size < 2 || packet.data[0] != REDUNDANCY_MARK) return (packet_parts){packet, {NULL, 0}};
    const size_t rest = packet.size - 2, own = packet.data[1] < rest ? packet.data[1] : rest;
    return (packet_parts){{packet.data + 2, own}, {packet.data + 2 + own, rest - own}};
}

static void read_frame(ringlet_bytes data, rl_frame *frame) {
    rl_range_decoder coder = start_reading(data);
    rl_read_header(frame, &coder);
    if (frame->kind == SILENCE || frame->kind == LOST) return;
    rl_expand_envelope(frame);
    if (frame->kind == COMFORT_NOISE) return;
    const bool has_more = rl_read_layers(frame, &coder);
    rl_start_refinement(frame);
    if (has_more) rl_read_refinement(frame, coder);
}

ringlet_status ringlet_decoder_init(ringlet_decoder *decoder, int32_t rate, uint32_t first_frame) {
    if (rate != 8000 && rate != 16000) return RINGLET_BAD_RATE;
    *decoder = (ringlet_decoder){.band = rate == 8000 ? &rl_narrow : &rl_wide,
                                 .last_kind = SILENCE,
                                 .frame_number = first_frame % FRAME_NUMBERS};
    return RINGLET_OK;
}

void rl_decode(ringlet_decoder *decoder, ringlet_bytes packet, ringlet_bytes next, rl_frame *frame, int16_t *pcm) {
    ringlet_bytes data = packet.size > 0 ? split(packet).own : split(next).spare;
    if (data.size > MOST_BYTES) data.size = MOST_BYTES;
    frame->band = decoder->band;
    frame->bytes = (int32_t)data.size;
    read_frame(data, frame);
    rl_synthesise(decoder, frame, pcm);
}

int ringlet_decode(ringlet_decoder *decoder, ringlet_bytes packet, ringlet_bytes next, int16_t *pcm) {
    rl_frame frame;
    rl_decode(decoder, packet, next, &frame, pcm);
    return frame.band->samples;
}
