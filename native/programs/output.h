/* Writing a file so that a failure loses nothing, by the rules of tools/output.py. A failure ends the program. */
#ifndef RINGLET_OUTPUT_H
#define RINGLET_OUTPUT_H

#include <stdio.h>

typedef struct {
    FILE *file;
    const char *name; /* for messages */
} output;

/* A file that appears at `path` only on finish_output, and is never the file at `input`. `-` is standard output.
 * A descriptor, a device or a named pipe is written in place. One output can be open at a time. */
output create_output(const char *path, const char *input);
void write_output(output out, const void *bytes, size_t size);
void finish_output(output out);

#endif
