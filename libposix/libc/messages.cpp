// Messages for standard error that begin with the program's name: <err.h>, <error.h> and <syslog.h>.
#include <err.h>
#include <errno.h>
#include <error.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <syslog.h>

#include "libposix/ids.h"
#include "machine.h"

namespace {

const char* log_name;
int log_options;
int logged_levels = LOG_UPTO(LOG_DEBUG);

const char* program_name() {
    const char* name = machine::parameter("argument");
    return name ? name : "program";
}

// The caller has locked standard error, and has begun the line.
void finish(const char* format, va_list arguments, const char* cause) {
    if (format)
        vfprintf(stderr, format, arguments);
    fprintf(stderr, "%s%s\n", format && cause ? ": " : "", cause ? cause : "");
    funlockfile(stderr);
}

void complain(const char* format, va_list arguments, const char* cause) {
    flockfile(stderr);
    fprintf(stderr, "%s: ", program_name());
    finish(format, arguments, cause);
}

} // namespace

void warn(const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments, strerror(errno));
    va_end(arguments);
}

void warnx(const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments, nullptr);
    va_end(arguments);
}

void err(int status, const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments, strerror(errno));
    va_end(arguments);
    exit(status);
}

void errx(int status, const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments, nullptr);
    va_end(arguments);
    exit(status);
}

void error(int status, int cause, const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fflush(stdout);
    complain(format, arguments, cause ? strerror(cause) : nullptr);
    va_end(arguments);
    if (status != 0)
        exit(status);
}

void error_at_line(int status, int cause, const char* file, unsigned line, const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fflush(stdout);
    flockfile(stderr);
    fprintf(stderr, "%s:%s:%u: ", program_name(), file, line);
    finish(format, arguments, cause ? strerror(cause) : nullptr);
    va_end(arguments);
    if (status != 0)
        exit(status);
}

void openlog(const char* name, int options, int) {
    log_name = name;
    log_options = options;
}

void closelog() { log_name = nullptr; }

int setlogmask(int levels) {
    int former = logged_levels;
    if (levels != 0)
        logged_levels = levels;
    return former;
}

void vsyslog(int priority, const char* format, va_list arguments) {
    if (!(logged_levels & LOG_MASK(LOG_PRI(priority))))
        return;
    int saved_errno = errno;
    char text[1024]; // the longest message of the syslog protocol (RFC 3164)
    vsnprintf(text, sizeof text, format, arguments);
    const char* end = *text && text[strlen(text) - 1] == '\n' ? "" : "\n";
    const char* name = log_name ? log_name : program_name();
    if (log_options & LOG_PID)
        fprintf(stderr, "%s[%d]: %s%s", name, posix::process_id, text, end);
    else
        fprintf(stderr, "%s: %s%s", name, text, end);
    errno = saved_errno;
}

void syslog(int priority, const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsyslog(priority, format, arguments);
    va_end(arguments);
}
