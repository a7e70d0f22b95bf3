/* main returns without joining, so the threads never print. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static void* greet(void* argument) {
    printf("hello from %ld\n", (long)argument);
    return NULL;
}

int main(void) {
    pthread_t threads[3];
    for (long i = 0; i < 3; i++)
        pthread_create(&threads[i], NULL, greet, (void*)i); /* here */
    return 0;
}
