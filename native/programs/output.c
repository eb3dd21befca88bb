#include "output.h"

#include "messages.h"
#include "paths.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Static, so that a signal or an exit can find the unfinished file. */
static destination target;
static char temporary[PATH_MAX];
static volatile sig_atomic_t has_temporary;

static void remove_temporary(void) {
    if (has_temporary) unlink(temporary);
}

/* Dying of the signal is what makes a shell's loop stop too. */
static void stop(int number) {
    remove_temporary();
    (void)signal(number, SIG_DFL);
    (void)raise(number);
    _exit(128 + number); /* a container's first process is immune to its own signals */
}

static int create_temporary(void) {
    static const int SIGNALS[] = {SIGHUP, SIGINT, SIGTERM};
    const struct sigaction stopping = {.sa_handler = stop, .sa_flags = SA_NODEFER};
    sigset_t all, usual;
    name_beside(temporary, target.path, ".ringlet-XXXXXX");
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &usual);
    for (size_t i = 0; i < sizeof SIGNALS / sizeof *SIGNALS; i++) {
        struct sigaction old;
        sigaction(SIGNALS[i], NULL, &old);
        if (old.sa_handler != SIG_IGN) sigaction(SIGNALS[i], &stopping, NULL); /* nohup ignores SIGHUP */
    }
    (void)atexit(remove_temporary);
    const int descriptor = mkstemp(temporary);
    has_temporary = descriptor >= 0;
    sigprocmask(SIG_SETMASK, &usual, NULL);
    return descriptor;
}

static int open_target(void) {
    /* Opening a descriptor's name anew would lose the place where the shell left it. */
    if (target.kind == OWN_DESCRIPTOR) return dup(target.descriptor);
    if (target.kind == FOREIGN_DESCRIPTOR) return open(target.path, O_WRONLY | O_APPEND | O_NOCTTY);
    struct stat old;
    if (stat(target.path, &old) != 0) return errno == ENOENT ? create_temporary() : -1;
    /* A rename would replace /dev/null, or a named pipe. */
    return S_ISREG(old.st_mode) ? create_temporary() : open(target.path, O_WRONLY | O_NOCTTY);
}

static bool find_regular_file(const char *path, int standard_descriptor, struct stat *status) {
    return (is_standard(path) ? fstat(standard_descriptor, status) : stat(path, status)) == 0 &&
           S_ISREG(status->st_mode);
}

output create_output(const char *path, const char *input) {
    const char *name = is_standard(path) ? "standard output" : path;
    struct stat old, source;
    if (find_regular_file(path, STDOUT_FILENO, &old) && find_regular_file(input, STDIN_FILENO, &source) &&
        source.st_dev == old.st_dev && source.st_ino == old.st_ino) {
        fail(name, "it is also the input: choose another output");
    }
    (void)signal(SIGXFSZ, SIG_IGN);
    target =
        is_standard(path) ? (destination){.kind = OWN_DESCRIPTOR, .descriptor = STDOUT_FILENO} : follow_links(path);
    const int opened = open_target();
    if (opened < 0) fail(name, strerror(errno));
    if (isatty(opened)) fail(name, "binary data is not written to a terminal: name a file, or redirect it");
    if ((fcntl(opened, F_GETFL) & O_ACCMODE) == O_RDONLY) fail(name, "it is not open for writing");
    /* After `2>&-` it has standard error's number, and would take the warnings. */
    FILE *file = fdopen(fcntl(opened, F_DUPFD, STDERR_FILENO + 1), "wb");
    if (!file) fail(name, strerror(errno));
    close(opened);
    return (output){file, name};
}

void write_output(output out, const void *bytes, size_t size) {
    if (fwrite(bytes, 1, size, out.file) != size) fail(out.name, strerror(errno));
}

/* The owner, group and permissions of the file that is replaced, as far as we may, or else those of any new file. */
static void take_over_access(int descriptor) {
    struct stat old;
    if (stat(target.path, &old) != 0) {
        const mode_t mask = umask(0);
        umask(mask);
        fchmod(descriptor, 0666 & ~mask);
        return;
    }
    const bool keeps_group =
        fchown(descriptor, old.st_uid, old.st_gid) == 0 || fchown(descriptor, (uid_t)-1, old.st_gid) == 0;
    /* What one group was allowed is not for another. */
    const mode_t withheld = keeps_group ? 0 : S_IRWXG & ~(old.st_mode << 3);
    fchmod(descriptor, old.st_mode & 07777 & ~withheld);
}

void finish_output(output out) {
    if (fflush(out.file) != 0) fail(out.name, strerror(errno));
    if (has_temporary) {
        take_over_access(fileno(out.file));
        if (fsync(fileno(out.file)) != 0) fail(out.name, strerror(errno));
    }
    if (fclose(out.file) != 0 || (has_temporary && rename(temporary, target.path) != 0)) {
        fail(out.name, strerror(errno));
    }
    has_temporary = false;
}
