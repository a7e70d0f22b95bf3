/* Every thread is given the address of the same loop counter. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static int done[5];

static void* worker(void* argument) {
    int id = *(int*)argument; /* here */
    printf("worker %d\n", id);
    done[id] = 1;
    return NULL;
}

int main(void) {
    pthread_t threads[4];
    for (int i = 0; i < 4; i++)
        pthread_create(&threads[i], NULL, worker, &i);
    for (int j = 0; j < 4; j++)
        pthread_join(threads[j], NULL);
    return 0;
}
