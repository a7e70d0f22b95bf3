/* POSIX.1-2024 pthread_rwlock_rdlock: a waiting writer keeps out only a thread that
   "does not already hold a read lock". Any edition: "A thread may hold multiple concurrent read locks". */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>
static pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_rwlock_t other = PTHREAD_RWLOCK_INITIALIZER;
static void* newcomer(void* unused) {
    assert(pthread_rwlock_rdlock(&other) == 0);
    assert(pthread_rwlock_tryrdlock(&lock) != 0);
    pthread_rwlock_unlock(&other);
    return unused;
}
static void* writer(void* unused) {
    pthread_rwlock_wrlock(&lock);
    pthread_rwlock_unlock(&lock);
    return unused;
}
int main(void) {
    struct sched_param param = {.sched_priority = 10};
    assert(pthread_setschedparam(pthread_self(), SCHED_FIFO, &param) == 0);
    pthread_t thread;
    assert(pthread_rwlock_rdlock(&lock) == 0);
    pthread_create(&thread, NULL, writer, NULL);
    usleep(20000);
    pthread_t late;
    pthread_create(&late, NULL, newcomer, NULL);
    pthread_join(late, NULL);
    assert(pthread_rwlock_rdlock(&lock) == 0);
    pthread_rwlock_unlock(&lock);
    pthread_rwlock_unlock(&lock);
    pthread_join(thread, NULL);
    puts("ok");
}
