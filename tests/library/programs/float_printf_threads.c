/* Threads that convert floating-point numbers at once get their own digits, and leave no memory behind. */
#include "../../kernel/programs/check.h"
#include <malloc.h>

static void* convert(void* argument) {
    int n = (intptr_t)argument;
    for (int i = 0; i < 40; i++) {
        char text[400], expected[32];
        snprintf(text, sizeof text, "%.3f", n * 1000 + i + 0.125);
        snprintf(expected, sizeof expected, "%d.125", n * 1000 + i);
        CHECK(strcmp(text, expected) == 0, "expected %s, saw %s", expected, text);
        snprintf(text, sizeof text, "%.17g", 1e200 / (n + i + 1));
        volatile double sent = 1e200 / (n + i + 1), back = strtod(text, NULL);
        CHECK(sent == back, "expected %s to read back", text);
    }
    return NULL;
}

static long batch(int rounds) {
    while (rounds--) {
        pthread_t threads[4];
        for (intptr_t i = 0; i < 4; i++)
            OK(pthread_create(&threads[i], NULL, convert, (void*)i));
        for (int i = 0; i < 4; i++)
            OK(pthread_join(threads[i], NULL));
    }
    return mallinfo().uordblks;
}

int main(void) {
    long before = batch(5), after = batch(50);
    CHECK(after - before < 16384, "expected a steady heap, saw %ld bytes more after 200 threads",
          after - before);
    return pass();
}
