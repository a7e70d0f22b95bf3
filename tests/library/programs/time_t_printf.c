/* %ld prints a tv_sec, and the arguments after it. */
#include <stdio.h>
#include <string.h>
#include <time.h>
int main(void) {
    struct timespec span = {3, 250};
    char text[64];
    snprintf(text, sizeof text, "%ld s %ld ns", span.tv_sec, span.tv_nsec); /* NOLINT */
    if (strcmp(text, "3 s 250 ns") != 0) {
        puts(text);
        return 1;
    }
    puts("ok");
    return 0;
}
