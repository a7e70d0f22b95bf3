/* A thread fetches a pointer under the lock and uses it under the lock, but lets go in between. */
#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int* entry;

static void* count_hit(void* unused) {
    pthread_mutex_lock(&lock);
    int* found = entry;
    pthread_mutex_unlock(&lock);
    pthread_mutex_lock(&lock);
    if (found)
        ++*found; /* here */
    pthread_mutex_unlock(&lock);
    return unused;
}

static void* evict(void* unused) {
    pthread_mutex_lock(&lock);
    free(entry);
    entry = NULL;
    pthread_mutex_unlock(&lock);
    return unused;
}

int main(void) {
    pthread_t first, second;
    entry = calloc(1, sizeof *entry);
    pthread_create(&first, NULL, count_hit, NULL);
    pthread_create(&second, NULL, evict, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
    return 0;
}
