/* Arithmetic on struct timespec, as in MaRTE OS. Every timespec is passed by pointer. */
#ifndef _THARSIS_MISC_TIMESPEC_OPERATIONS_H
#define _THARSIS_MISC_TIMESPEC_OPERATIONS_H

#include <stdio.h>
#include <sys/_marte.h>
#include <time.h>

__BEGIN_DECLS

int __timespec_compare(const struct timespec*, const struct timespec*);
void __timespec_add(struct timespec*, const struct timespec*, const struct timespec*, int /* sign */);

double timespec_to_double(const struct timespec*);
void double_to_timespec(double, struct timespec*);

/* A static string such as "1s 020ms 003us 400ns". The last four results stay valid. */
char* show_timespec_s(const struct timespec*);

__END_DECLS

/* In parentheses, because programs write `if smaller_timespec(a, b) {`. */
#define smaller_timespec(a, b) (__timespec_compare(a, b) < 0)
#define smaller_or_equal_timespec(a, b) (__timespec_compare(a, b) <= 0)

#define add_timespec(sum, a, b) __timespec_add(sum, a, b, 1)
#define incr_timespec(a, b) __timespec_add(a, a, b, 1)
#define decr_timespec(a, b) __timespec_add(a, a, b, -1)
#define float_to_timespec(seconds, t) double_to_timespec(seconds, t)

#endif
