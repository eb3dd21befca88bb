#include "input.h"

#include "messages.h"
#include "paths.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *input_name(const char *path) { return is_standard(path) ? "standard input" : path; }

FILE *open_input(const char *path) {
    const char *name = input_name(path);
    if (is_standard(path) && isatty(STDIN_FILENO)) fail(name, "nothing is piped to it");
    FILE *file = is_standard(path) ? stdin : fopen(path, "rb");
    if (!file) fail(name, strerror(errno));
    return file;
}

ringlet_bytes read_file(const char *path) {
    const char *name = input_name(path);
    FILE *file = open_input(path);
    uint8_t *data = NULL;
    size_t size = 0;
    for (size_t room = 1 << 16; !feof(file); room *= 2) {
        uint8_t *larger = room > size ? realloc(data, room) : NULL;
        if (!larger) fail(name, "there is not enough memory to read it");
        data = larger;
        size += fread(data + size, 1, room - size, file);
        if (ferror(file)) fail(name, strerror(errno));
    }
    if (file != stdin) (void)fclose(file);
    return (ringlet_bytes){data, size};
}
