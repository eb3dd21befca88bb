#include "files.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char target[PATH_MAX], temporary[PATH_MAX];

static bool is_standard(const char *path) { return strcmp(path, "-") == 0; }

void fail(const char *subject, const char *reason) {
    (void)fprintf(stderr, "error: %s: %s\n", subject, reason);
    if (temporary[0]) unlink(temporary);
    exit(EXIT_FAILURE);
}

ringlet_bytes read_file(const char *path) {
    FILE *file = is_standard(path) ? stdin : fopen(path, "rb");
    if (!file) fail(path, strerror(errno));
    uint8_t *data = NULL;
    size_t size = 0;
    for (size_t room = 1 << 16; !feof(file); room *= 2) {
        uint8_t *larger = room > size ? realloc(data, room) : NULL;
        if (!larger) fail(path, "there is not enough memory to read it");
        data = larger;
        size += fread(data + size, 1, room - size, file);
        if (ferror(file)) fail(path, strerror(errno));
    }
    if (file != stdin) (void)fclose(file);
    return (ringlet_bytes){data, size};
}

static void stop(int signal_number) {
    unlink(temporary);
    _exit(128 + signal_number);
}

static FILE *create_temporary(const char *path, mode_t mode) {
    if (!realpath(path, target) && snprintf(target, sizeof target, "%s", path) >= PATH_MAX) {
        fail(path, strerror(ENAMETOOLONG));
    }
    const char *slash = strrchr(target, '/');
    const int folder_size = slash ? (int)(slash - target) + 1 : 0;
    if (snprintf(temporary, sizeof temporary, "%.*s.ringlet-XXXXXX", folder_size, target) >= PATH_MAX) {
        temporary[0] = 0;
        fail(path, strerror(ENAMETOOLONG));
    }
    (void)signal(SIGINT, stop);
    (void)signal(SIGTERM, stop);
    (void)signal(SIGXFSZ, SIG_IGN);
    const int descriptor = mkstemp(temporary);
    if (descriptor < 0) return NULL;
    fchmod(descriptor, mode);
    return fdopen(descriptor, "wb");
}

FILE *create_output(const char *path, const char *input) {
    struct stat old, source;
    const bool exists = (is_standard(path) ? fstat(STDOUT_FILENO, &old) : stat(path, &old)) == 0;
    if (exists && S_ISREG(old.st_mode) && stat(is_standard(input) ? "/dev/stdin" : input, &source) == 0 &&
        source.st_dev == old.st_dev && source.st_ino == old.st_ino) {
        fail(path, "it is also the input: choose another output");
    }
    const mode_t mask = umask(0);
    umask(mask);
    FILE *file = stdout;
    if (!is_standard(path)) {
        const bool is_special = exists && !S_ISREG(old.st_mode); /* such as /dev/null, which a rename would replace */
        file = is_special ? fopen(path, "wb") : create_temporary(path, exists ? old.st_mode & 0777 : 0666 & ~mask);
    }
    if (!file) fail(path, strerror(errno));
    if (isatty(fileno(file))) fail(path, "samples are not written to a terminal: name a file, or redirect them");
    return file;
}

void finish_output(FILE *file, const char *path) {
    if (ferror(file) || fclose(file) != 0 || (temporary[0] && rename(temporary, target) != 0)) {
        fail(path, strerror(errno));
    }
    temporary[0] = 0;
}
