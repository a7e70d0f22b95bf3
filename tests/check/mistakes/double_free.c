/* Both the thread and main free the argument. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static void* worker(void* argument) {
    printf("worker %d\n", *(int*)argument);
    free(argument);
    return NULL;
}

int main(void) {
    pthread_t threads[3];
    int* ids[3];
    for (int i = 0; i < 3; i++) {
        ids[i] = malloc(sizeof(int));
        *ids[i] = i;
        pthread_create(&threads[i], NULL, worker, ids[i]);
    }
    for (int i = 0; i < 3; i++) {
        pthread_join(threads[i], NULL);
        free(ids[i]); /* here */
    }
    puts("finished");
    return 0;
}
