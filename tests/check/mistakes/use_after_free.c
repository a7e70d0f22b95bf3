/* main frees the argument as soon as the thread is created. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct job {
    int first, last;
};

static void* worker(void* argument) {
    struct job* job = argument;
    printf("rows %d to %d\n", job->first, job->last); /* here */
    return NULL;
}

int main(void) {
    pthread_t threads[3];
    for (int i = 0; i < 3; i++) {
        struct job* job = malloc(sizeof *job);
        *job = (struct job){i * 10, i * 10 + 9};
        pthread_create(&threads[i], NULL, worker, job);
        free(job);
    }
    for (int i = 0; i < 3; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
