// The functions of long doubles that round, divide or take a number apart. newlib has them for doubles only.
#include <fenv.h>
#include <float.h>
#include <limits.h>

#include "libposix/math/x87.h"

using namespace posix::x87;

namespace {

constexpr long double all_whole_from = 0x1p63L;

// The next value of `Number` after x, which steps by one unit in the last of its `digits` binary places.
template <class Number>
Number step_towards(Number x, long double goal, int digits, long double smallest, Number largest) {
    if (__builtin_isunordered(x, goal) || x == goal)
        return __builtin_isnan(x) ? x : Number(goal);
    if (__builtin_isinf(x))
        return x > 0 ? largest : -largest;
    long double step = smallest;
    if (x != 0) {
        auto [significand, exponent] = take_apart(x);
        bool drops_a_binade = __builtin_fabsl(significand) == 1 && (goal < x) == (x > 0);
        step = fmaxl(scale(1, exponent + 1 - digits - drops_a_binade), smallest);
    }
    return Number(goal > x ? x + step : x - step);
}

struct Halves {
    long double high, low;
};

// Each half has so few digits that the product of two is exact (Dekker, 1971).
Halves halves_of(long double x) {
    long double large = x * (0x1p32L + 1);
    long double high = large - (large - x);
    return {high, x - high};
}

} // namespace

long double fabsl(long double x) { return __builtin_fabsl(x); }
long double copysignl(long double x, long double sign) { return __builtin_copysignl(x, sign); }
long double fmaxl(long double x, long double y) { return __builtin_isnan(x) || y > x ? y : x; }
long double fminl(long double x, long double y) { return __builtin_isnan(x) || y < x ? y : x; }
long double fdiml(long double x, long double y) { return x <= y ? 0 : with_errno(x - y, x, y); }
long double sqrtl(long double x) { return with_errno(square_root(x), x); }

long double truncl(long double x) {
    return fabsl(x) < all_whole_from ? copysignl(static_cast<long double>(static_cast<long long>(x)), x) : x;
}

long double floorl(long double x) { return truncl(x) > x ? truncl(x) - 1 : truncl(x); }
long double ceill(long double x) { return truncl(x) < x ? truncl(x) + 1 : truncl(x); }
long double roundl(long double x) {
    return fabsl(x - truncl(x)) >= 0.5L ? truncl(x) + copysignl(1, x) : truncl(x);
}
long lroundl(long double x) { return long(roundl(x)); }
long long llroundl(long double x) { return static_cast<long long>(roundl(x)); }

long double nearbyintl(long double x) {
    fenv_t before;
    fegetenv(&before);
    long double whole = to_integer(x);
    fesetenv(&before); // it must not raise FE_INEXACT
    return whole;
}

long double modfl(long double x, long double* whole) {
    *whole = truncl(x);
    return copysignl(__builtin_isinf(x) ? 0 : x - *whole, x);
}

long double fmodl(long double x, long double y) {
    long double rest = x;
    while (remainder_step(rest, y) & remainder_is_partial)
        continue;
    return with_errno(rest, x, y);
}

long double remquol(long double x, long double y, int* quotient) {
    long double rest = x;
    unsigned status = remainder_is_partial;
    while (status & remainder_is_partial)
        status = nearest_remainder_step(rest, y);
    // The quotient's three lowest bits are in the flags C0, C3 and C1.
    int bits = int((status >> 8 & 1) << 2 | (status >> 14 & 1) << 1 | (status >> 9 & 1));
    *quotient = (x < 0) == (y < 0) ? bits : -bits;
    return with_errno(rest, x, y);
}

long double remainderl(long double x, long double y) {
    int quotient = 0;
    return remquol(x, y, &quotient);
}

long double scalblnl(long double x, long power) { return with_errno(scale(x, power), x); }
long double scalbnl(long double x, int power) { return scalblnl(x, power); }
long double ldexpl(long double x, int power) { return scalblnl(x, power); }
long double logbl(long double x) { return take_apart(x).exponent; }

int ilogbl(long double x) {
    if (__builtin_isfinite(x) && x != 0)
        return int(logbl(x));
    errno = EDOM;
    return x == 0 ? FP_ILOGB0 : INT_MAX; // which is also FP_ILOGBNAN
}

long double frexpl(long double x, int* power) {
    *power = __builtin_isfinite(x) && x != 0 ? ilogbl(x) + 1 : 0;
    return scale(x, -*power);
}

long double nextafterl(long double x, long double goal) {
    return step_towards(x, goal, LDBL_MANT_DIG, LDBL_TRUE_MIN, LDBL_MAX);
}

long double nexttowardl(long double x, long double goal) { return nextafterl(x, goal); }
double nexttoward(double x, long double goal) {
    return step_towards(x, goal, DBL_MANT_DIG, DBL_TRUE_MIN, DBL_MAX);
}
float nexttowardf(float x, long double goal) {
    return step_towards(x, goal, FLT_MANT_DIG, FLT_TRUE_MIN, FLT_MAX);
}

// What the product and then the sum lose to rounding is worked out, and added last.
long double fmal(long double x, long double y, long double z) {
    long double product = x * y, sum = product + z;
    Halves a = halves_of(x), b = halves_of(y);
    long double lost = a.high * b.high - product + a.high * b.low + a.low * b.high + a.low * b.low;
    long double z_in_sum = sum - product;
    lost += (product - (sum - z_in_sum)) + (z - z_in_sum);
    return __builtin_isfinite(lost) && lost != 0 ? sum + lost : sum;
}
