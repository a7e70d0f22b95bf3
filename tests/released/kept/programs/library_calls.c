/* Calls of the C library on shared text lie between the moments at which threads are switched. */
#include <stdlib.h>
#include <string.h>

#include "order.h"

pthread_mutex_t parser = PTHREAD_MUTEX_INITIALIZER;
char latest[40] = "0", history[300];

int ascending(const void* a, const void* b) { return *(const int*)a - *(const int*)b; }

void* work(void* argument) {
    long number = (long)argument;
    for (int round = 0; round < 2; round++) {
        char line[40], copy[40];
        int values[3], count = 0, previous;
        strcpy(copy, latest);
        sscanf(copy, "%d", &previous);
        mark(number);
        snprintf(line, sizeof line, "%d,%ld,%d", previous + 7, number, round);
        pthread_mutex_lock(&parser);
        for (char* word = strtok(line, ","); word; word = strtok(NULL, ","))
            values[count++] = (int)strtol(word, NULL, 10);
        mark(number);
        pthread_mutex_unlock(&parser);
        qsort(values, 3, sizeof *values, ascending);
        snprintf(latest, sizeof latest, "%d:%d;", values[2], values[1]);
        mark(number);
        if (strchr(latest, ':') && strncmp(latest, copy, strlen(copy)) != 0)
            strcat(history, latest);
    }
    return NULL;
}

int main(void) {
    together(3, work);
    puts(history);
    return atoi(latest) <= 21 ? verdict(10) : 0;
}
