/* What a caller may ask for, by the rules of codec/settings.py and codec/live/rates.py. */
#ifndef RINGLET_OPTIONS_H
#define RINGLET_OPTIONS_H

#include "library.h"

INTERNAL ringlet_status rl_check_rates(int32_t card_rate, ringlet_band band);
INTERNAL int32_t rl_coded_rate(int32_t card_rate, ringlet_band band);

/* A call that `is_changing` may lower its rate for a while, so its redundancy need only suit some rate of the band. */
INTERNAL ringlet_status rl_check_options(const ringlet_encoder_options *options, bool is_changing);
INTERNAL rl_Options rl_kernel_options(const ringlet_encoder_options *options);

#endif
