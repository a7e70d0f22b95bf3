/* %ld prints a time_t under a Makefile's -Wall -Werror, for which the pragma stands in. */
#ifndef __clang__ /* the linter does not correct formats */
#pragma GCC diagnostic error "-Wformat"
#endif
#include <stdio.h>
#include <time.h>
int main(void) {
    time_t moment = time(NULL);
    printf("at %ld\n", moment); /* NOLINT */
    puts("ok");
    return 0;
}
