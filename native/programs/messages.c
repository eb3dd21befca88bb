#include "messages.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void report_warning(const char *subject, const char *reason) {
    (void)fprintf(stderr, "warning: %s: %s\n", subject, reason);
}

void fail(const char *subject, const char *reason) {
    (void)fprintf(stderr, "error: %s: %s\n", subject, reason);
    exit(EXIT_FAILURE);
}

void help_if_asked(const char *word, const char *usage) {
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) exit(fputs(usage, stdout) < 0);
}

void fail_with_usage(const char *usage) {
    (void)fprintf(stderr, "%.*s\n", (int)strcspn(usage, "\n"), usage);
    exit(2);
}
