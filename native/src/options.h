/* What a caller may ask for, by the rules of codec/settings.py and codec/live/rates.py. */
#ifndef RINGLET_OPTIONS_H
#define RINGLET_OPTIONS_H

#include "mode.h"

INTERNAL ringlet_status rl_encoder_mode(const ringlet_encoder_options *options, rl_mode *mode);
INTERNAL ringlet_status rl_receiver_mode(const ringlet_receiver_options *options, rl_mode *mode);

/* Also chooses the mode. A call that `is_changing` may lower its rate for a while, so its redundancy need only suit
 * some rate of the band. */
INTERNAL ringlet_status rl_check_options(const ringlet_encoder_options *options, bool is_changing, rl_mode *mode);
INTERNAL rl_Options rl_kernel_options(const ringlet_encoder_options *options);

#endif
