/* Prints the same on 64-bit Linux and here. */
#define _GNU_SOURCE
#include <errno.h>
#include <fenv.h>
#include <fnmatch.h>
#include <libgen.h>
#include <math.h>
#include <pthread.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static volatile double one = 1, three = 3;

static void doubles(void) {
    double sum = 0;
    float small = 0;
    for (int term = 1; term < 1000; term++) {
        sum += (one / term + 1e-17) * three - one / three;
        small = small * 0.9F + 1.0F / (float)term;
    }
    printf("%a %a %a %d\n", sum, small, sqrt(three), one + 1e-16 == one);
    printf("%.60f %.0f %g %.0f %.2f %e\n", one / three, 1e60, 1e-320, 2.5, 0.0, -0.0);
    printf("%.17g %.15g %.15g %.15g\n", strtod("8.533e68", NULL), exp(three), pow(three, 0.3), sin(three));
    for (int power = 1; power < 63; power++)
        if (log2(ldexp(one, power)) != power)
            printf("log2 misses %d\n", power);
    errno = 0;
    printf("%f", log(one - one));
    printf(" %d\n", errno == ERANGE);
    fesetround(FE_UPWARD);
    volatile double third = one / three;
    fesetenv(FE_DFL_ENV);
    printf("%a %d\n", third, fegetround() == FE_TONEAREST);
    feclearexcept(FE_ALL_EXCEPT);
    third = one / (three - three);
    printf("%d\n", fetestexcept(FE_ALL_EXCEPT) == FE_DIVBYZERO);
}

static void* other_thread(void* unused) {
    time_t later = 1000000000;
    ctime(&later);
    seed48((unsigned short[]){1, 2, 3});
    return unused;
}

static void hidden_state(void) {
    time_t start = 0;
    const struct tm* date = gmtime(&start);
    const char* text = asctime(date);
    pthread_t thread;
    pthread_create(&thread, NULL, other_thread, NULL);
    pthread_join(thread, NULL);
    printf("%d %s%ld\n", date->tm_year, text, lrand48());

    struct drand48_data own;
    double drawn;
    srand48_r(7, &own);
    drand48_r(&own, &drawn);
    printf("%.17g\n", drawn);
}

static void text(void) {
    const char* paths[] = {"/usr/lib", "/usr/", "usr", "/", "", "a//b//", "/a"};
    for (unsigned index = 0; index < sizeof paths / sizeof *paths; index++) {
        char first[16], second[16];
        printf("[%s] [%s]\n", dirname(strcpy(first, paths[index])), basename(strcpy(second, paths[index])));
    }
    const int errors[] = {EAGAIN, EBUSY, EDEADLK, EINTR, EINVAL, ENOMEM, EPERM, ESRCH, ETIMEDOUT, EMFILE};
    for (unsigned index = 0; index < sizeof errors / sizeof *errors; index++)
        puts(strerror(errors[index]));

    regex_t pattern;
    regmatch_t found[2];
    regcomp(&pattern, "([a-f]+)[0-9]$", REG_EXTENDED);
    printf("%d", regexec(&pattern, "xxcafe7", 2, found, 0));
    printf(" %d %d %d\n", (int)found[1].rm_so, !fnmatch("*.[a-d]", "x.c", 0), !fnmatch("*.c", "x.h", 0));
    regfree(&pattern);
}

int main(void) {
    doubles();
    hidden_state();
    text();
    for (int month = -2000; month < 3000; month += 487) {
        struct tm date = {.tm_year = 70, .tm_mon = month, .tm_mday = 31, .tm_sec = 61};
        long long seconds = timegm(&date);
        printf("%lld %d %d\n", seconds, date.tm_yday, date.tm_wday);
    }
}
