/* A portable program picks its semaphore header by platform. */
#include <pthread.h>
#include <stdio.h>
#ifdef linux
#include <semaphore.h>
#elif defined(__APPLE__)
#include <dispatch/dispatch.h>
#endif
static sem_t bell;
static void* ring(void* unused) {
    sem_post(&bell);
    return unused;
}
int main(void) {
    pthread_t t;
    if (sem_init(&bell, 0, 0) || pthread_create(&t, NULL, ring, NULL))
        return 1;
    if (sem_wait(&bell) || pthread_join(t, NULL))
        return 1;
    puts("ok");
    return 0;
}
