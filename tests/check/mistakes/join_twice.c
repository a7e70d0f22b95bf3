/* One variable holds every thread in turn, so the last is joined three times and the others never. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static int results[3];

static void* worker(void* argument) {
    long id = (long)argument;
    usleep(30000 * (3 - id));
    results[id] = 1;
    return NULL;
}

int main(void) {
    pthread_t thread;
    for (long i = 0; i < 3; i++)
        pthread_create(&thread, NULL, worker, (void*)i);
    for (int i = 0; i < 3; i++)
        pthread_join(thread, NULL); /* here */
    printf("%d finished, should be 3\n", results[0] + results[1] + results[2]);
    return 0;
}
