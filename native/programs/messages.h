/* What the programs say, as one line on standard error. */
#ifndef RINGLET_MESSAGES_H
#define RINGLET_MESSAGES_H

void report_warning(const char *subject, const char *reason);

/* Exits with status 1. */
__attribute__((noreturn)) void fail(const char *subject, const char *reason);

#endif
