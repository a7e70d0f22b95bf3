/* Threads print in every usual way between the steps of an unguarded update. */
#include <unistd.h>

#include "order.h"

int total;

void* work(void* argument) {
    long number = (long)argument;
    for (int round = 0; round < 2; round++) {
        int seen = total;
        printf("%ld reads %d\n", number, seen);
        mark(number);
        putchar('0' + (int)number);
        fputs(" goes on", stdout);
        total = seen + 1;
        puts("");
        mark(number);
        fprintf(stdout, "%ld wrote %.1f\n", number, (double)total);
        fflush(stdout);
        if (write(STDOUT_FILENO, "-\n", 2) == 2)
            mark(number);
    }
    return NULL;
}

int main(void) {
    together(3, work);
    return total <= 3 ? verdict(9) : 0;
}
