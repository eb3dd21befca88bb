/* What the programs say, as one line on standard error. */
#ifndef RINGLET_MESSAGES_H
#define RINGLET_MESSAGES_H

void report_warning(const char *subject, const char *reason);

/* Exits with status 1. */
__attribute__((noreturn)) void fail(const char *subject, const char *reason);

/* If `word` is -h or --help, print `usage` to standard output and exit. */
void help_if_asked(const char *word, const char *usage);

/* Prints the first line of `usage`, and exits with status 2. */
__attribute__((noreturn)) void fail_with_usage(const char *usage);

#endif
