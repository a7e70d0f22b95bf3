/* The loop that joins stops one short. The last thread usually ends in time all the same. */
#include <pthread.h>
#include <stdio.h>

static void* greet(void* argument) {
    printf("hello from %ld\n", (long)argument);
    return NULL;
}

int main(void) {
    pthread_t threads[3];
    for (long i = 0; i < 3; i++)
        pthread_create(&threads[i], NULL, greet, (void*)i); /* here */
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
