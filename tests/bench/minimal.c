/* The least that a threads program does. `make bench` measures its image, and how soon its line appears. */
#include <pthread.h>
#include <stdio.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

static void* greet(void* unused) {
    pthread_mutex_lock(&mutex);
    puts("hello");
    pthread_mutex_unlock(&mutex);
    return unused;
}

int main(void) {
    pthread_t thread;
    return pthread_create(&thread, NULL, greet, NULL) || pthread_join(thread, NULL);
}
