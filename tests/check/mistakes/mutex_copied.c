/* Each thread gets a copy of the mutex, so it keeps nobody out. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct task {
    pthread_mutex_t lock;
    int* total;
};

static void* add(void* argument) {
    struct task* task = argument;
    for (int i = 0; i < 100000; i++) {
        pthread_mutex_lock(&task->lock); /* here */
        *task->total += 1;
        pthread_mutex_unlock(&task->lock);
    }
    return NULL;
}

int main(void) {
    pthread_mutex_t lock;
    pthread_t threads[2];
    struct task tasks[2];
    int total = 0;
    pthread_mutex_init(&lock, NULL);
    for (int i = 0; i < 2; i++) {
        tasks[i] = (struct task){lock, &total};
        pthread_create(&threads[i], NULL, add, &tasks[i]);
    }
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    printf("%d, should be 200000\n", total);
    return 0;
}
