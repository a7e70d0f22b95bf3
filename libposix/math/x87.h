// The instructions from which the functions of long doubles are made (Intel SDM volume 1, section 8.3).
#pragma once

#include <errno.h>
#include <math.h>

namespace posix::x87 {

// In the current rounding mode.
inline long double to_integer(long double x) {
    asm volatile("frndint" : "+t"(x));
    return x;
}

// x * 2^power, for a whole `power`.
inline long double scale(long double x, long double power) {
    asm("fscale" : "+t"(x) : "u"(power));
    return x;
}

// 2^x - 1, for x from -1 to 1.
inline long double exp2_minus_1(long double x) {
    asm("f2xm1" : "+t"(x));
    return x;
}

inline long double times_log2(long double factor, long double x) {
    asm("fyl2x" : "+t"(x) : "u"(factor) : "st(1)");
    return x;
}

// factor * log2(1 + x), for x within 0.29 of zero.
inline long double times_log2_of_1_plus(long double factor, long double x) {
    asm("fyl2xp1" : "+t"(x) : "u"(factor) : "st(1)");
    return x;
}

inline long double angle(long double y, long double x) {
    asm("fpatan" : "+t"(x) : "u"(y) : "st(1)");
    return x;
}

inline long double square_root(long double x) {
    asm("fsqrt" : "+t"(x));
    return x;
}

struct Parts {
    long double significand; // from 1 to 2, with the sign
    long double exponent;
};

inline Parts take_apart(long double x) {
    Parts parts = {};
    asm("fxtract" : "=t"(parts.significand), "=u"(parts.exponent) : "0"(x));
    return parts;
}

// Each of these takes a step towards a remainder, and returns the status word. The quotient is rounded
// towards zero by the first, and to the nearest by the second.
inline unsigned short remainder_step(long double& x, long double y) {
    unsigned short status = 0;
    asm("fprem; fnstsw %1" : "+t"(x), "=a"(status) : "u"(y));
    return status;
}

inline unsigned short nearest_remainder_step(long double& x, long double y) {
    unsigned short status = 0;
    asm("fprem1; fnstsw %1" : "+t"(x), "=a"(status) : "u"(y));
    return status;
}

constexpr unsigned remainder_is_partial = 1 << 10;

// Passes a function's result on, and sets errno if the arguments are not to blame for a NaN or an infinity.
inline long double with_errno(long double result, long double x, long double y = 0) {
    if (__builtin_isnan(result) && !__builtin_isnan(x) && !__builtin_isnan(y))
        errno = EDOM;
    if (__builtin_isinf(result) && __builtin_isfinite(x) && __builtin_isfinite(y))
        errno = ERANGE;
    return result;
}

} // namespace posix::x87
