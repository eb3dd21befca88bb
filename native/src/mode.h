/* What a stream holds, as in codec/mode.py. */
#ifndef RINGLET_MODE_H
#define RINGLET_MODE_H

#include "library.h"

typedef struct {
    int version;
    int32_t coded_rate;
    int channels;
    int frames; /* in a packet */
} rl_mode;

/* For a band's number in a header, which is one less than its ringlet_band. */
static inline int32_t band_rate(int number) {
    static const int32_t RATES[] = {NARROW_RATE, WIDE_RATE, RL_FULL_RATE};
    return RATES[number];
}

static inline int band_number(int32_t coded_rate) { return (coded_rate > NARROW_RATE) + (coded_rate > WIDE_RATE); }

static inline bool has_top_band(const rl_mode *mode) { return mode->coded_rate == RL_FULL_RATE; }

/* That of the frames of atoms. The full band is the wide one, with a top. */
static inline int32_t frame_rate(const rl_mode *mode) { return has_top_band(mode) ? WIDE_RATE : mode->coded_rate; }

static inline int parts_in_packet(const rl_mode *mode) { return mode->frames * mode->channels; }

static inline rl_Layout layout_of(const rl_mode *mode) {
    return (rl_Layout){
        .rate = frame_rate(mode), .has_top = has_top_band(mode), .channels = mode->channels, .frames = mode->frames};
}

#endif
