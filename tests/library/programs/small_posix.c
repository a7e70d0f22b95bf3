/* Small things that POSIX requires. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
static int bad;
#define CHECK(c) ((c) ? 0 : (printf("fails: %s\n", #c), bad++))
static void* closer(void* unused) {
    pthread_cancel(pthread_self());
    close(99);
    return unused;
}
static void* opener(void* unused) {
    pthread_cancel(pthread_self());
    open("/nonexistent", O_RDONLY);
    return unused;
}
static void* ending(void* (*f)(void*)) {
    pthread_t t;
    void* r;
    pthread_create(&t, NULL, f, NULL);
    pthread_join(t, &r);
    return r;
}
static void* errs(void* unused) {
    return strtol("99999999999999999999999", NULL, 10) > 0 ? (void*)(long)errno : unused;
}
int main(void) {
    CHECK(fcntl(1, F_GETFD) >= 0);
    CHECK(ending(closer) == PTHREAD_CANCELED);
    CHECK(ending(opener) == PTHREAD_CANCELED);
    CHECK(ending(errs) == (void*)ERANGE);
    volatile double minus = -1;
    errno = 0;
    minus = sqrt(minus);
    CHECK(!(math_errhandling & MATH_ERRNO) || errno == EDOM);
    volatile size_t many = (size_t)-1 / 0x10000 + 2;
    void* volatile huge = calloc(0x10000, many);
    CHECK(huge == NULL);
    free(huge);
    volatile size_t most = (size_t)-1 - 64;
    huge = aligned_alloc(4096, most & ~4095UL);
    CHECK(huge == NULL);
    free(huge);
    huge = malloc(most);
    CHECK(huge == NULL);
    free(huge);
    CHECK(sysconf(_SC_LINE_MAX) >= 2048 || sysconf(_SC_LINE_MAX) == -1);
    time_t far = 4102444800LL;
    CHECK(gmtime(&far)->tm_year == 200);
    char text[64];
    snprintf(text, sizeof text, "%zu %jd %Lf %a", sizeof text, (__INTMAX_TYPE__)1, 1.5L, 1.0);
    CHECK(strncmp(text, "64 1 1.500000 0x1p+0", 20) == 0);
    if (!bad)
        puts("ok");
    return bad;
}
