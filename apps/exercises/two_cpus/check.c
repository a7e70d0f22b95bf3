/* Checks two_cpus.c. */
#include "checking.h"

#include "two_cpus.h"

FORBID(pthread_mutex_lock);
FORBID(pthread_mutex_trylock);
FORBID(pthread_rwlock_wrlock);
FORBID(pthread_spin_lock);
FORBID(pthread_spin_trylock);
FORBID(mtx_lock);
FORBID(sem_wait);
FORBID(sem_trywait);
FORBID(sleep);
FORBID(usleep);
FORBID(nanosleep);

/* An atomic addition would empty the store buffer, and so do the lock's work for it. */
static volatile int visits;

static int visits_due[2] = {1, 1};

/* This count is in no store buffer, so it shows who is inside at this very moment. */
UNWATCHED static void count_inside(int change) {
    static int inside;
    inside += change;
    expect(inside <= 1, "both threads were inside at once");
}

static void* contender(void* number) {
    int self = (int)(long)number;
    for (int visit = 0; visit < visits_due[self]; visit++) {
        lock(self);
        count_inside(1);
        visits = visits + 1;
        count_inside(-1);
        unlock(self);
    }
    return NULL;
}

static int contend(void) {
    pthread_t threads[] = {start_contender("thread_0", contender, (void*)0),
                           start_contender("thread_1", contender, (void*)1)};
    join_all(threads, 2);
    expect(visits == visits_due[0] + visits_due[1],
           "a thread got in before it could see what the other had done inside");
    return end_rules();
}

/* It holds the lock whenever the other thread runs, so the lock itself has to make it give way. */
static void* hog(void* unused) {
    lock(0);
    pthread_t other = start_contender("thread_1", contender, (void*)1);
    for (int turn = 0; visits == 0; turn++) {
        expect(turn < 20, "thread 0 has taken the lock %d times, and thread 1 is still waiting", turn);
        sleep_until(now() + 0.1);
        unlock(0);
        lock(0);
    }
    unlock(0);
    pthread_join(other, NULL);
    return unused;
}

int main(int argc, char** argv) {
    if (is_stage("again", argc, argv))
        visits_due[1] = 2;
    if (argc > 1)
        return contend();
    begin_rules();
    if_busy = "a thread waits for ever, though nobody is inside";

    rule("a thread can take the lock again and again while the other does not want it");
    for (int turn = 0; turn < 9; turn++) {
        lock(turn / 3 % 2);
        unlock(turn / 3 % 2);
    }

    rule("a thread that waits gets in, even if the other takes the lock again at once");
    pthread_join(start_contender("thread_0", hog, NULL), NULL);
    return end_rules();
}
