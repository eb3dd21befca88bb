/* What the programs read: a file, or `-` for standard input. A failure ends the program. */
#ifndef RINGLET_INPUT_H
#define RINGLET_INPUT_H

#include "ringlet.h"

#include <stdio.h>

/* What messages call this input. */
const char *input_name(const char *path);

FILE *open_input(const char *path);

/* The bytes are from malloc. */
ringlet_bytes read_file(const char *path);

#endif
