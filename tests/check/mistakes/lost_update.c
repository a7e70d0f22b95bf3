/* Two threads add to a total without a lock. */
#include <pthread.h>
#include <stdio.h>

static int total;

static void* add(void* unused) {
    for (int i = 0; i < 3; i++)
        total++; /* here */
    return unused;
}

int main(void) {
    pthread_t first, second;
    pthread_create(&first, NULL, add, NULL);
    pthread_create(&second, NULL, add, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    printf("total %d\n", total);
    return 0;
}
