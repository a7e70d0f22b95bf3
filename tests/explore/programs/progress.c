/* Programs that may never end. A case's name starts with the finding that it deserves. */
#include "cases.h"

static pthread_mutex_t mutexes[2];
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static sem_t room;
static int inside;

static void* read_with_semaphore(void* number) {
    usleep(500 * (long)number);
    while (1) {
        pthread_mutex_lock(mutexes);
        if (++inside == 1)
            sem_wait(&room);
        pthread_mutex_unlock(mutexes);
        usleep(1000);
        pthread_mutex_lock(mutexes);
        if (--inside == 0)
            sem_post(&room);
        pthread_mutex_unlock(mutexes);
    }
}

static void start_readers(Body* reader) {
    start(reader, 0);
    start(reader, 1);
    usleep(700);
}

CASE(starvation_on_a_semaphore) {
    sem_init(&room, 0, 1);
    start_readers(read_with_semaphore);
    sem_wait(&room);
}

static pthread_rwlock_t book = PTHREAD_RWLOCK_INITIALIZER;

static void* read_with_lock(void* number) {
    usleep(500 * (long)number);
    while (1) {
        pthread_rwlock_rdlock(&book);
        usleep(1000);
        pthread_rwlock_unlock(&book);
    }
}

CASE(starvation_on_a_read_write_lock) {
    start_readers(read_with_lock);
    pthread_rwlock_wrlock(&book);
}

static void* read_in_monitor(void* number) {
    usleep(500 * (long)number);
    while (1) {
        pthread_mutex_lock(mutexes);
        inside++;
        pthread_mutex_unlock(mutexes);
        usleep(1000);
        pthread_mutex_lock(mutexes);
        inside--;
        pthread_cond_broadcast(&changed);
        pthread_mutex_unlock(mutexes);
    }
}

CASE(starvation_in_a_monitor) {
    start_readers(read_in_monitor);
    pthread_mutex_lock(mutexes);
    while (inside > 0)
        pthread_cond_wait(&changed, mutexes);
    pthread_mutex_unlock(mutexes);
}

static void* back_off(void* number, int pause, int spread) {
    pthread_mutex_t *first = &mutexes[(long)number], *second = &mutexes[!number];
    while (1) {
        pthread_mutex_lock(first);
        usleep(pause);
        if (pthread_mutex_trylock(second) == 0)
            break;
        usleep(pause);
        pthread_mutex_unlock(first);
        usleep(spread ? rand() % spread : pause);
    }
    pthread_mutex_unlock(second);
    pthread_mutex_unlock(first);
    return NULL;
}

static void* back_off_at_once(void* number) { return back_off(number, 0, 0); }
static void* back_off_with_pauses(void* number) { return back_off(number, 1000, 0); }
static void* back_off_at_random(void* number) { return back_off(number, 0, 1000); }

CASE(livelock_by_chance) { both(back_off_at_once, back_off_at_once); }
CASE(livelock_in_step) { both(back_off_with_pauses, back_off_with_pauses); }
CASE(none_if_they_back_off_at_random) { both(back_off_at_random, back_off_at_random); }

static void* be_polite(void* number) {
    static atomic_int wants[2];
    while (1) {
        wants[(long)number] = 1;
        sched_yield();
        if (!wants[!number])
            break;
        sched_yield();
        wants[(long)number] = 0;
    }
    wants[(long)number] = 0;
    return NULL;
}

CASE(livelock_on_flags) { both(be_polite, be_polite); }

static void* dine(void* unused) {
    while (1) {
        pthread_mutex_lock(mutexes);
        inside++;
        usleep(100);
        pthread_mutex_unlock(mutexes);
    }
    return unused;
}

CASE(none_if_all_get_their_turns) { both(dine, dine); }

CASE(none_if_main_only_waits_for_the_end) {
    sem_init(&room, 0, 0);
    start_readers(dine);
    pthread_mutex_lock(mutexes);
    while (inside >= 0)
        pthread_cond_wait(&changed, mutexes);
    sem_wait(&room);
}
