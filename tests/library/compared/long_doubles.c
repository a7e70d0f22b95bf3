/* Each function of long doubles at many arguments. A line is the call, the result's sign, digits and power of
 * two. */
#include <math.h>
#include <stdio.h>

static const volatile long double arguments[] = {0,       -0.0L, 1e-30L, 0.1L,     -0.3L,     0.5L,
                                                 1,       -1,    2.5L,   -2.5L,    3,         -7,
                                                 10.001L, 100,   1e10L,  INFINITY, -INFINITY, NAN};
enum { COUNT = sizeof arguments / sizeof *arguments };

static void show(const char* name, int first, int second, long double result) {
    printf("%s(%d,%d) ", name, first, second);
    int power = 0;
    if (isnan(result))
        puts("nan 0 0");
    else if (isinf(result))
        printf("%cinf 0 0\n", result < 0 ? '-' : '+');
    else {
        unsigned long long digits = ldexpl(frexpl(fabsl(result), &power), 64);
        printf("%c %llu %d\n", signbit(result) ? '-' : '+', digits, power);
    }
}

#define ONE(name) show(#name, first, 0, name(x))
#define TWO(name) show(#name, first, second, name(x, y))

int main(void) {
    for (int first = 0; first < COUNT; first++) {
        long double x = arguments[first], whole;
        ONE(sinl), ONE(cosl), ONE(tanl), ONE(asinl), ONE(acosl), ONE(atanl), ONE(sinhl), ONE(coshl),
            ONE(tanhl);
        ONE(asinhl), ONE(acoshl), ONE(atanhl), ONE(expl), ONE(exp2l), ONE(expm1l), ONE(logl), ONE(log2l),
            ONE(log10l);
        ONE(log1pl), ONE(logbl), ONE(sqrtl), ONE(cbrtl), ONE(floorl), ONE(ceill), ONE(truncl), ONE(roundl);
        ONE(nearbyintl);
        show("modfl", first, 0, modfl(x, &whole));
        for (int second = 0; second < COUNT; second++) {
            long double y = arguments[second];
            TWO(powl), TWO(atan2l), TWO(fmodl), TWO(remainderl), TWO(fdiml), TWO(nextafterl);
            show("nexttoward", first, second, nexttoward((double)x, y));
            show("fmal", first, second, fmal(x, y, -(x * y)));
        }
    }
}
