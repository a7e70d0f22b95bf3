// Powers, logarithms and trigonometry for long doubles. newlib has them for doubles only.
#include <float.h>

#include "libposix/math/x87.h"

using namespace posix::x87;

// newlib's: writes x less a multiple of pi/2 as the sum of two doubles, and returns the multiple.
extern "C" int __ieee754_rem_pio2(double x, double rest[2]);

namespace {

constexpr long double half_pi = 1.57079632679489661923132169163975144L;
constexpr long double ln_2 = 0.693147180559945309417232121458176568L;
constexpr long double log2_e = 1.44269504088896340735992468100189214L;
constexpr long double log10_2 = 0.301029995663981195213738894724493027L;

// ln 2 in two parts. The first has so few digits that its multiples are exact.
constexpr long double ln_2_high = 0x1.62e42feep-1L;
constexpr long double ln_2_low = 1.90821492927058781614426568e-10L;

constexpr long double beyond_any_exponent = 20'000;
constexpr long double square_swamps_1 = 0x1p32L;

// 2^(large + small), where `large` is exact.
long double two_to(long double large, long double small) {
    if (!(fabsl(large + small) < beyond_any_exponent))
        return scale(1, large + small);
    long double whole = roundl(large + small);
    return scale(1 + exp2_minus_1(large - whole + small), whole);
}

long double by_squaring(long double x, unsigned power) {
    long double result = 1;
    for (; power > 0; power /= 2, x *= x)
        if (power % 2)
            result *= x;
    return result;
}

// For a finite x above 0. With x = m * 2^e, it is 2^(y * e + y * log2(m)).
long double power_of_positive(long double x, long double y) {
    constexpr unsigned most_squared = 64;
    if (y > 0 && y <= most_squared && y == truncl(y))
        return by_squaring(x, unsigned(y));
    auto [significand, exponent] = take_apart(x);
    if (significand > M_SQRT2) {
        significand /= 2;
        ++exponent;
    }
    long double short_y = fabsl(y) < FLT_MAX ? float(y) : 0;
    return two_to(short_y * exponent, (y - short_y) * exponent + times_log2(y, significand));
}

// Taylor's series: cos(x) if `first` is 1, and sin(x) / x if it is 2. QEMU's FSIN has only a double's digits.
long double series(long double x, int first) {
    long double sum = 1;
    for (int term = first + 24; term >= first; term -= 2)
        sum = 1 - sum * x * x / (term * (term + 1));
    return sum;
}

// sin(x + quarters * pi/2)
long double sine(long double x, int quarters) {
    if (!(fabsl(x) < DBL_MAX))
        x = fmodl(x, 4 * half_pi);
    if (fabsl(x) > half_pi / 2) {
        volatile double high = double(x); // or the x87 may keep all of its digits
        double first[2], second[2];
        quarters += __ieee754_rem_pio2(high, first) + __ieee754_rem_pio2(double(x - high), second);
        x = static_cast<long double>(first[0]) + second[0] + first[1] + second[1];
    }
    long double value = quarters & 1 ? series(x, 1) : x * series(x, 2);
    return quarters & 2 ? -value : value;
}

// e^x / 2, which is finite a little longer than e^x.
long double half_exp(long double x) { return with_errno(expl(x / 2) / 2 * expl(x / 2), x); }

} // namespace

long double exp2l(long double x) { return with_errno(two_to(x, 0), x); }

long double expl(long double x) {
    if (!(fabsl(x) < beyond_any_exponent))
        return exp2l(x);
    long double whole = roundl(x * log2_e);
    return with_errno(two_to(whole, (x - whole * ln_2_high - whole * ln_2_low) * log2_e), x);
}

long double expm1l(long double x) { return fabsl(x) < ln_2 ? exp2_minus_1(x * log2_e) : expl(x) - 1; }
long double logl(long double x) { return with_errno(times_log2(ln_2, x), x); }
long double log2l(long double x) { return with_errno(times_log2(1, x), x); }
long double log10l(long double x) { return with_errno(times_log2(log10_2, x), x); }
long double log1pl(long double x) { return fabsl(x) < 0.29L ? times_log2_of_1_plus(ln_2, x) : logl(1 + x); }

long double powl(long double x, long double y) {
    if (y == 0 || x == 1)
        return 1;
    if (__builtin_isunordered(x, y))
        return x + y;
    if (x < 0 && __builtin_isfinite(x) && y != truncl(y))
        return with_errno(NAN, x);
    long double size = fabsl(x);
    if (size == 0 || __builtin_isinf(size) || __builtin_isinf(y))
        size = size == 1 ? 1 : (size > 1) == (y > 0) ? INFINITY : 0;
    else
        size = power_of_positive(size, y);
    bool odd = y == truncl(y) && y / 2 != truncl(y / 2);
    return with_errno(odd ? copysignl(size, x) : size, x, y);
}

long double cbrtl(long double x) {
    if (x == 0 || !__builtin_isfinite(x))
        return x;
    long double root = copysignl(exp2l(log2l(fabsl(x)) / 3), x);
    return root - (root - x / (root * root)) / 3; // a step of Newton's method
}

long double sinl(long double x) { return sine(x, 0); }
long double cosl(long double x) { return sine(x, 1); }
long double tanl(long double x) { return sine(x, 0) / sine(x, 1); }

// The compiler calls this for a sine and a cosine of the same angle.
extern "C" void sincosl(long double x, long double* sin, long double* cos) {
    *sin = sine(x, 0);
    *cos = sine(x, 1);
}

long double atan2l(long double y, long double x) { return angle(y, x); }
long double atanl(long double x) { return angle(x, 1); }
long double asinl(long double x) { return angle(x, sqrtl((1 - x) * (1 + x))); }
long double acosl(long double x) { return angle(fabsl(sqrtl((1 - x) * (1 + x))), x); }

long double sinhl(long double x) {
    if (fabsl(x) > 32)
        return copysignl(half_exp(fabsl(x)), x);
    long double grown = expm1l(fabsl(x));
    return copysignl((grown + grown / (grown + 1)) / 2, x);
}

long double coshl(long double x) { return fabsl(x) > 32 ? half_exp(fabsl(x)) : (expl(x) + expl(-x)) / 2; }

long double tanhl(long double x) {
    long double shrunk = expm1l(-2 * fabsl(x));
    return copysignl(shrunk / (shrunk + 2), x);
}

long double asinhl(long double x) {
    long double size = fabsl(x);
    if (size > square_swamps_1)
        return copysignl(logl(size) + ln_2, x);
    return copysignl(log1pl(size + size * size / (1 + sqrtl(1 + size * size))), x);
}

long double acoshl(long double x) {
    if (x > square_swamps_1)
        return logl(x) + ln_2;
    return log1pl(x - 1 + sqrtl(x - 1) * sqrtl(x + 1));
}

long double atanhl(long double x) {
    return with_errno(copysignl(log1pl(2 * fabsl(x) / (1 - fabsl(x))) / 2, x), x);
}

// These four have the digits and the range of a double.
long double erfl(long double x) { return erf(double(x)); }
long double erfcl(long double x) { return erfc(double(x)); }
long double lgammal(long double x) { return lgamma(double(x)); }
long double tgammal(long double x) { return tgamma(double(x)); }
