/* The textbook bug shows, as on Linux: strtok has one hidden pointer. The join forces the bad order. */
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
static void* other(void* unused) {
    static char text[] = "x y";
    time_t later = 400 * 86400;
    strtok(text, " ");
    gmtime(&later);
    return unused;
}
int main(void) {
    char text[] = "a b";
    time_t start = 0;
    strtok(text, " ");
    struct tm* date = gmtime(&start);
    pthread_t thread;
    pthread_create(&thread, NULL, other, NULL);
    pthread_join(thread, NULL);
    char* next = strtok(NULL, " ");
    printf("second word %s, year %d\n", next, 1900 + date->tm_year);
    if (*next == 'y')
        puts("ok");
}
