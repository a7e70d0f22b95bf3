/* One condition stands for both "full" and "empty", so a taker's signal can go to the other taker. */
#include <pthread.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int full;

static void turn(int from) {
    pthread_mutex_lock(&lock);
    while (full != from)
        pthread_cond_wait(&changed, &lock); /* here */
    full = !from;
    pthread_cond_signal(&changed);
    pthread_mutex_unlock(&lock);
}

static void* take(void* unused) {
    for (int i = 0; i < 2; i++)
        turn(1);
    return unused;
}

int main(void) {
    pthread_t takers[2];
    for (int i = 0; i < 2; i++)
        pthread_create(&takers[i], NULL, take, NULL);
    for (int i = 0; i < 4; i++)
        turn(0);
    for (int i = 0; i < 2; i++)
        pthread_join(takers[i], NULL);
}
