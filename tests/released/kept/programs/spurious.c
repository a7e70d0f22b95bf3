/* It fails only if both waiters wake for no reason. */
#include <assert.h>

#include "order.h"

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t opened = PTHREAD_COND_INITIALIZER;
int is_open, too_soon;

void* work(void* argument) {
    long number = (long)argument;
    for (int step = 0; step < 3; step++)
        mark(number);
    pthread_mutex_lock(&mutex);
    if (number == 2) {
        is_open = 1;
        pthread_cond_broadcast(&opened);
    } else if (!is_open) {
        pthread_cond_wait(&opened, &mutex);
    }
    too_soon += !is_open;
    mark(number);
    pthread_mutex_unlock(&mutex);
    return NULL;
}

int main(void) {
    together(3, work);
    int turns = verdict(7);
    assert(too_soon < 2 || !turns);
}
