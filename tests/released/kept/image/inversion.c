/* A priority inversion. With the argument `hang`, low then waits for a post that nobody sends. */
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

pthread_mutex_t resource = PTHREAD_MUTEX_INITIALIZER;
sem_t never;
int hangs;

void work(int milliseconds) {
    struct timespec used;
    do
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    while (used.tv_nsec < milliseconds * 1000000);
}

void* low(void* unused) {
    pthread_mutex_lock(&resource);
    work(4);
    pthread_mutex_unlock(&resource);
    if (hangs)
        sem_wait(&never);
    return unused;
}

void* medium(void* unused) {
    usleep(2000);
    work(5);
    puts("medium is done");
    return unused;
}

void* high(void* unused) {
    usleep(1000);
    pthread_mutex_lock(&resource);
    puts("high has the resource");
    pthread_mutex_unlock(&resource);
    return unused;
}

int main(int count, char** arguments) {
    void* (*bodies[])(void*) = {low, medium, high};
    pthread_t threads[3];
    char word[16] = "";
    hangs = count > 1 && arguments[1][0] == 'h';
    sem_init(&never, 0, 0);
    if (read(STDIN_FILENO, word, sizeof word - 1) > 0)
        fputs(word, stderr);
    pthread_setschedparam(pthread_self(), SCHED_FIFO, &(struct sched_param){.sched_priority = 40});
    for (int index = 0; index < 3; index++) {
        pthread_create(&threads[index], NULL, bodies[index], NULL);
        pthread_setschedprio(threads[index], 10 * (index + 1));
    }
    for (int index = 0; index < 3; index++)
        pthread_join(threads[index], NULL);
    return 7;
}
