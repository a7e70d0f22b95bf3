/* A mutex is destroyed while it is locked. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct pool {
    pthread_mutex_t lock;
    int jobs;
};

static void* worker(void* argument) {
    struct pool* pool = argument;
    pthread_mutex_lock(&pool->lock);
    pool->jobs++;
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

int main(void) {
    for (int round = 0; round < 2; round++) {
        struct pool* pool = calloc(1, sizeof *pool);
        pthread_t thread;
        pthread_mutex_init(&pool->lock, NULL);
        pthread_create(&thread, NULL, worker, pool);
        pthread_join(thread, NULL);
        pthread_mutex_lock(&pool->lock);
        printf("%d jobs\n", pool->jobs);
        pthread_mutex_destroy(&pool->lock); /* here */
        free(pool);
    }
    return 0;
}
