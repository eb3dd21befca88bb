#include "paths.h"

#include "messages.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { MOST_LINKS = 40 };

bool is_standard(const char *path) { return strcmp(path, "-") == 0; }

bool has_extension(const char *path, const char *const *extensions) {
    const char *dot = strrchr(path, '.');
    for (; dot && *extensions; extensions++) {
        if (strcasecmp(dot, *extensions) == 0) return true;
    }
    return false;
}

static const char *last_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

void name_beside(char result[PATH_MAX], const char *path, const char *name) {
    const int folder_size = name[0] == '/' ? 0 : (int)(last_name(path) - path);
    if (snprintf(result, PATH_MAX, "%.*s%s", folder_size, path, name) >= PATH_MAX) fail(path, strerror(ENAMETOOLONG));
}

static bool leads_to(const char *path, const char *real_path) {
    char found[PATH_MAX];
    return realpath(path, found) && strcmp(found, real_path) == 0;
}

static void recognise_descriptor(destination *place) {
    char folder[PATH_MAX], real_folder[PATH_MAX];
    const char *name = last_name(place->path);
    name_beside(folder, place->path, ".");
    if (!name[0] || name[strspn(name, "0123456789")] || !realpath(folder, real_folder)) return;
    const long number = strtol(name, NULL, 10);
    place->descriptor = number < INT_MAX ? (int)number : INT_MAX;
    if (leads_to("/dev/fd", real_folder) || leads_to("/proc/self/fd", real_folder) ||
        leads_to("/proc/thread-self/fd", real_folder)) {
        place->kind = OWN_DESCRIPTOR;
    } else if (fnmatch("/proc/*/fd", real_folder, 0) == 0) {
        place->kind = FOREIGN_DESCRIPTOR;
    }
}

destination follow_links(const char *path) {
    destination place = {.kind = PLACE_IN_FOLDER};
    name_beside(place.path, path, last_name(path));
    for (int links = 0; links <= MOST_LINKS; links++) {
        char link[PATH_MAX] = {0};
        recognise_descriptor(&place);
        if (place.kind != PLACE_IN_FOLDER || readlink(place.path, link, sizeof link - 1) < 0) return place;
        const destination previous = place;
        name_beside(place.path, previous.path, link);
    }
    fail(path, strerror(ELOOP));
}
