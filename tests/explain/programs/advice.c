/* Programs whose failures look alike, and need different advice. A comment names each line that a test looks
 * for. */
#include <linux/sched.h>
#include <linux/sched/types.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "choose.h"

pthread_mutex_t left = PTHREAD_MUTEX_INITIALIZER, right = PTHREAD_MUTEX_INITIALIZER;
pthread_rwlock_t shelf = PTHREAD_RWLOCK_INITIALIZER;
sem_t forks[3], guard, items, ping, pong;
int score, table[4];
volatile int done;

void both(void* (*one)(void*), void* (*other)(void*)) {
    pthread_t first = start(one, 0), second = start(other, 1);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
}

/* ---- Programs that do not end in time ---- */

void computes(void) {
    volatile unsigned sum = 0;
    for (unsigned long long step = 0; step < 1ULL << 60; step++)
        sum += step;
}

void computes_urgently(void) {
    use_fifo(pthread_self(), 20);
    computes();
}

void locks_a_lot(void) {
    for (unsigned long long step = 0; step < 1ULL << 60; step++) {
        pthread_mutex_lock(&left);
        pthread_mutex_unlock(&left);
    }
}

void ticks_for_ever(void) {
    while (1)
        usleep(1000);
}

void reads(void) { score = getchar(); /* reads */ }

/* ---- Circles ---- */

void* diner(void* seat) {
    sem_wait(&forks[(long)seat]); /* takes the first */
    usleep(1000);
    sem_wait(&forks[((long)seat + 1) % 3]); /* takes the second */
    return NULL;
}

void philosophers(void) {
    for (int seat = 0; seat < 3; seat++)
        sem_init(&forks[seat], 0, 1);
    start(diner, 2);
    both(diner, diner);
}

void* consumer(void* unused) {
    sem_wait(&guard);
    sem_wait(&items);
    sem_post(&guard);
    return unused;
}

void* producer(void* unused) {
    sem_wait(&guard);
    sem_post(&items);
    sem_post(&guard);
    return unused;
}

void swapped(void) {
    sem_init(&guard, 0, 1);
    sem_init(&items, 0, 0);
    both(consumer, producer);
}

void* pinger(void* unused) {
    sem_wait(&pong);
    sem_post(&ping);
    return unused;
}

void* ponger(void* unused) {
    sem_wait(&ping);
    sem_post(&pong);
    return unused;
}

void rendezvous(void) {
    sem_init(&ping, 0, 0);
    sem_init(&pong, 0, 0);
    both(pinger, ponger);
}

void no_circle(void) {
    sem_init(&items, 0, 1);
    sem_wait(&items);
    sem_wait(&items);
}

/* ---- Races ---- */

void* reader(void* number) { return (void*)(long)*(int*)number; }

void loop_address(void) {
    pthread_t threads[2];
    for (int index = 0; index < 2; index++)
        pthread_create(&threads[index], NULL, reader, &index);
    pthread_join(threads[0], NULL);
    pthread_join(threads[1], NULL);
}

void frees_early(void) {
    int* block = calloc(1, sizeof *block);
    pthread_t thread = start(reader, (long)block);
    usleep(1000);
    free(block);
    pthread_join(thread, NULL);
}

void* year_of(void* seconds) {
    time_t moment = (long)seconds;
    return (void*)(long)gmtime(&moment)->tm_year;
}

void hidden_result(void) {
    pthread_t thread = start(year_of, 0);
    year_of(NULL);
    pthread_join(thread, NULL);
}

void* under_either(void* side) {
    pthread_mutex_lock(side ? &right : &left);
    score++;
    pthread_mutex_unlock(side ? &right : &left);
    return NULL;
}

void* unguarded(void* unused) {
    score++; /* takes no lock */
    return unused;
}

void* under_read_lock(void* unused) {
    pthread_rwlock_rdlock(&shelf);
    score++;
    pthread_rwlock_unlock(&shelf);
    return unused;
}

void* flagger(void* sets) {
    if (sets)
        done = 1;
    while (!done)
        sched_yield();
    return NULL;
}

void* player(void* unused) {
    score += 1; /* first of many */
    score += 2;
    score += 3;
    score += 4;
    table[0] = 1;
    table[1] = 1;
    return unused;
}

void two_locks(void) { both(under_either, under_either); }
void one_lock(void) { both(under_either, unguarded); }
void read_locks(void) { both(under_read_lock, under_read_lock); }
void flag(void) { both(flagger, flagger); }
void many_lines(void) { both(player, player); }

void sleeps_for_a_result(void) {
    pthread_t thread = start(unguarded, 0);
    usleep(1000);
    printf("%d\n", score);
    pthread_join(thread, NULL);
}

/* ---- Others ---- */

void reads_a_missing_file(void) {
    FILE* file = fopen("missing.txt", "r");
    done = fscanf(file, "%d", &score); /* scans */
}

void forgets_the_ampersand(void) {
    done = fopen("missing.txt", "r") != NULL;
    done = sscanf("7", "%d", (int*)(long)score);
}

void warns_then_is_busy(void) {
    pthread_mutex_t* mutexes = malloc(2 * sizeof *mutexes);
    pthread_mutex_init(&mutexes[0], NULL); /* makes the first */
    pthread_mutex_init(&mutexes[1], NULL); /* makes the second */
    pthread_mutex_unlock(&mutexes[0]);
    pthread_mutex_unlock(&mutexes[1]);
    for (int round = 0; round < 1000; round++)
        under_either(NULL);
}

void* rationed(void* unused) {
    struct sched_attr share = {.size = sizeof share,
                               .sched_policy = SCHED_DEADLINE,
                               .sched_runtime = 1000000,
                               .sched_deadline = 2000000000};
    syscall(SYS_sched_setattr, 0, &share, 0);
    while (!done) /* spends its budget */
        ;
    return unused;
}

void ends_while_one_is_throttled(void) {
    alarm(1);
    pthread_join(start(rationed, 0), NULL);
}

CHOOSE(CASE(computes), CASE(computes_urgently), CASE(locks_a_lot), CASE(ticks_for_ever), CASE(reads),
       CASE(philosophers), CASE(swapped), CASE(rendezvous), CASE(no_circle), CASE(loop_address),
       CASE(frees_early), CASE(two_locks), CASE(one_lock), CASE(read_locks), CASE(flag), CASE(many_lines),
       CASE(sleeps_for_a_result), CASE(reads_a_missing_file), CASE(forgets_the_ampersand),
       CASE(warns_then_is_busy), CASE(ends_while_one_is_throttled), CASE(hidden_result))
