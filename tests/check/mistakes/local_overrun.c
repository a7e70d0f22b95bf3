/* The loop makes one thread more than the array has room for. */
#include <pthread.h>

static void* worker(void* unused) { return unused; }

int main(void) {
    pthread_t threads[3];
    for (int i = 0; i <= 3; i++)
        pthread_create(&threads[i], NULL, worker, NULL); /* here */
    for (int i = 0; i < 3; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
