/* Numbered arguments, which POSIX requires, and the less common conversions. */
#include "../../kernel/programs/check.h"
#include <math.h>
#include <stddef.h>

static int bad;

#define SAME(expected, ...)                                                                  \
    do {                                                                                     \
        char text[80];                                                                       \
        snprintf(text, sizeof text, __VA_ARGS__);                                            \
        if (strcmp(text, expected) != 0)                                                     \
            bad = printf("%s: expected \"%s\", saw \"%s\"\n", #__VA_ARGS__, expected, text); \
    } while (0)

int main(void) {
    SAME("b a", "%2$s %1$s", "a", "b");
    SAME("7 0.50 9", "%1$d %3$.2f %2$d", 7, 9, 0.5);
    SAME("  1.5", "%1$*2$.1f", 1.5, 5);
    SAME("x    |  2.5|007", "%3$-5s|%1$5.1f|%2$03lld", 2.5, 7LL, "x");
    SAME("12 -3 4 5", "%zu %td %jd %hhu", (size_t)12, (ptrdiff_t)-3, (intmax_t)4, 261);
    SAME("-9000000000", "%lld", -9000000000LL);
    SAME("0x1.8p+1", "%a", 3.0);
    SAME("2.250 INF", "%.3Lf %F", 2.25L, (double)INFINITY);
    SAME("1234567", "%'d", 1234567);
    SAME("wide", "%ls", L"wide");
    SAME("0.10000000000000000555", "%.20f", 0.1);
    int first = 0, second = 0;
    if (sscanf("1 2", "%2$d %1$d", &first, &second) != 2 || first != 2)
        bad = printf("sscanf with numbered arguments: saw %d %d\n", first, second);
    return bad ? 1 : pass();
}
