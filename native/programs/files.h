/* Reading and writing whole files, for the programs. A failure prints one line and exits with status 1. */
#ifndef RINGLET_FILES_H
#define RINGLET_FILES_H

#include "ringlet.h"

#include <stdio.h>

__attribute__((noreturn)) void fail(const char *subject, const char *reason);

/* `-` is standard input. The bytes are from malloc. */
ringlet_bytes read_file(const char *path);

/* A file that appears at `path` only on finish_output, and is never `input`. `-` is standard output.
 * One can be open at a time. */
FILE *create_output(const char *path, const char *input);
void finish_output(FILE *file, const char *path);

#endif
