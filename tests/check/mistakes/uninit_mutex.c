/* A mutex in a block from malloc is never initialised, and the block was used before. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct counter {
    int value;
    char name[28];
    pthread_mutex_t lock;
};

static void* count(void* argument) {
    struct counter* counter = argument;
    for (int i = 0; i < 100000; i++) {
        pthread_mutex_lock(&counter->lock); /* here */
        counter->value++;
        pthread_mutex_unlock(&counter->lock);
    }
    return NULL;
}

int main(void) {
    char* rule = malloc(sizeof(struct counter));
    memset(rule, '=', sizeof(struct counter));
    printf("%.20s\n", rule);
    free(rule);

    struct counter* counter = malloc(sizeof *counter);
    counter->value = 0;
    pthread_t a, b;
    pthread_create(&a, NULL, count, counter);
    pthread_create(&b, NULL, count, counter);
    pthread_join(a, NULL);
    pthread_join(b, NULL);
    printf("%d, should be 200000\n", counter->value);
    return 0;
}
