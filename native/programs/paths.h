/* What a path on the command line stands for. */
#ifndef RINGLET_PATHS_H
#define RINGLET_PATHS_H

#include <limits.h>
#include <stdbool.h>

typedef struct {
    char path[PATH_MAX];
    enum { PLACE_IN_FOLDER, OWN_DESCRIPTOR, FOREIGN_DESCRIPTOR } kind;
    int descriptor;
} destination;

/* Whether this is `-`, for standard input or output. */
bool is_standard(const char *path);

/* In either case of letters. `extensions` have their dots, and NULL ends them. */
bool has_extension(const char *path, const char *const *extensions);

/* The path that `name` means in the folder that holds `path`. */
void name_beside(char result[PATH_MAX], const char *path, const char *name);

/* Where symbolic links lead: to a place that need not exist yet, or to a descriptor, as /dev/stdout does. */
destination follow_links(const char *path);

#endif
