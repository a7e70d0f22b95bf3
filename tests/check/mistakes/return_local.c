/* A thread hands back the address of its own local variable. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static void* add_up(void* limit) {
    int sum = 0;
    for (int i = 1; i <= *(int*)limit; i++)
        sum += i;
    pthread_exit(&sum); /* here */
}

int main(void) {
    int limits[2] = {10, 100};
    void* results[2];
    for (int i = 0; i < 2; i++) {
        pthread_t thread;
        pthread_create(&thread, NULL, add_up, &limits[i]);
        pthread_join(thread, &results[i]);
    }
    printf("sums %d and %d, should be 55 and 5050\n", *(int*)results[0], *(int*)results[1]);
    return 0;
}
