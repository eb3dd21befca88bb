#include "messages.h"

#include <stdio.h>
#include <stdlib.h>

void report_warning(const char *subject, const char *reason) {
    (void)fprintf(stderr, "warning: %s: %s\n", subject, reason);
}

void fail(const char *subject, const char *reason) {
    (void)fprintf(stderr, "error: %s: %s\n", subject, reason);
    exit(EXIT_FAILURE);
}
