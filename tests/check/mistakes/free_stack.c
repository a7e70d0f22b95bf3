/* A thread frees an argument that never came from malloc. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static void* worker(void* argument) {
    int id = *(int*)argument;
    free(argument); /* here */
    printf("worker %d\n", id);
    return NULL;
}

int main(void) {
    pthread_t threads[3];
    int ids[3] = {0, 1, 2};
    for (int i = 0; i < 3; i++)
        pthread_create(&threads[i], NULL, worker, &ids[i]);
    for (int i = 0; i < 3; i++)
        pthread_join(threads[i], NULL);
    puts("finished");
    return 0;
}
