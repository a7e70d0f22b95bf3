/* Threads that wait for each other in a circle while main goes on, and threads that only seem to. A case's
 * name starts with its verdict. */
#include "cases.h"

static int setting, quit;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER, answered = PTHREAD_COND_INITIALIZER;
static sem_t tools[2];

static void* use_both_tools(void* first) {
    sem_wait(&tools[(long)first]);
    sem_wait(&tools[!first]);
    sem_post(&tools[!first]);
    sem_post(&tools[(long)first]);
    return NULL;
}

static pthread_t start_tool_users(void) {
    sem_init(&tools[0], 0, 1);
    sem_init(&tools[1], 0, 1);
    start(use_both_tools, 0);
    return start(use_both_tools, 1);
}

CASE(wrong_circle_and_main_returns) {
    start_tool_users();
    sleep(5);
}

CASE(wrong_circle_and_main_goes_on_printing) {
    start_tool_users();
    for (int second = 0;; second++) {
        printf("%d\n", second);
        sleep(1);
    }
}

CASE(wrong_circle_and_main_cancels_it) {
    pthread_t last = start_tool_users();
    sleep(5);
    pthread_cancel(last);
    join(last);
}

static void* use_two_of_a_kind(void* unused) {
    for (int i = 0; i < 2; i++)
        sem_wait(&tools[0]);
    for (int i = 0; i < 2; i++)
        sem_post(&tools[0]);
    return unused;
}

CASE(wrong_circle_on_one_semaphore) {
    sem_init(&tools[0], 0, 2);
    start(use_two_of_a_kind, 0);
    start(use_two_of_a_kind, 1);
    sleep(1);
}

/* tools[0] is the lock, and tools[1] counts the items. */
static void* take_item_with_the_lock_held(void* unused) {
    sem_wait(&tools[0]);
    sem_wait(&tools[1]);
    sem_post(&tools[0]);
    return unused;
}

static void* put_item(void* unused) {
    sem_wait(&tools[0]);
    sem_post(&tools[1]);
    sem_post(&tools[0]);
    return unused;
}

CASE(wrong_circle_of_a_lock_and_a_count) {
    sem_init(&tools[0], 0, 1);
    sem_init(&tools[1], 0, 0);
    start(take_item_with_the_lock_held, 0);
    start(put_item, 0);
    sleep(1);
}

static void* write_then_read(void* first) {
    static pthread_rwlock_t locks[2] = {PTHREAD_RWLOCK_INITIALIZER, PTHREAD_RWLOCK_INITIALIZER};
    pthread_rwlock_wrlock(&locks[(long)first]);
    pthread_rwlock_rdlock(&locks[!first]);
    pthread_rwlock_unlock(&locks[!first]);
    pthread_rwlock_unlock(&locks[(long)first]);
    return NULL;
}

CASE(wrong_circle_of_read_write_locks) {
    start(write_then_read, 0);
    start(write_then_read, 1);
    sleep(1);
}

static void* ask(void* unused) {
    pthread_mutex_lock(&mutex);
    pthread_cond_signal(&changed);
    pthread_cond_wait(&answered, &mutex);
    pthread_mutex_unlock(&mutex);
    return unused;
}

static void* answer(void* unused) {
    pthread_mutex_lock(&mutex);
    pthread_cond_wait(&changed, &mutex);
    pthread_cond_signal(&answered);
    pthread_mutex_unlock(&mutex);
    return unused;
}

CASE(wrong_circle_of_conditions) {
    start(answer, 0);
    start(ask, 0);
    sleep(1);
}

/* No schedule ever shows who was to post. */
static void* wait_for_the_other_first(void* side) {
    sem_wait(&tools[(long)side]);
    sem_post(&tools[!side]);
    return NULL;
}

static void start_rendezvous(void) {
    sem_init(&tools[0], 0, 0);
    sem_init(&tools[1], 0, 0);
    start(wait_for_the_other_first, 0);
    start(wait_for_the_other_first, 1);
}

CASE(wrong_circle_in_every_schedule) {
    start_rendezvous();
    sleep(1);
}

CASE(wrong_circle_in_every_schedule_of_an_endless_main) {
    for (start_rendezvous();; sleep(1))
        puts("tick");
}

CASE(right_rendezvous_is_begun_late) {
    start_rendezvous();
    for (int second = 0; second < 50; second++)
        sleep(1);
    sem_post(&tools[0]);
}

CASE(right_workers_never_get_work) {
    sem_init(&tools[0], 0, 1);
    sem_init(&tools[1], 0, 0);
    start(take_item_with_the_lock_held, 0);
    start(take_item_with_the_lock_held, 0);
    sleep(1);
}

static sem_t all_done;

static void* take_turns(void* side) {
    while (sem_wait(&tools[(long)side]) == 0)
        sem_post(++setting == 5 ? &all_done : &tools[!side]);
    return NULL;
}

CASE(right_ring_says_that_it_has_finished) {
    sem_init(&tools[0], 0, 1);
    sem_init(&tools[1], 0, 0);
    sem_init(&all_done, 0, 0);
    start(take_turns, 0);
    start(take_turns, 1);
    sem_wait(&all_done);
}

/* Each job may make another. */
static void* do_jobs(void* unused) {
    static atomic_int jobs_done;
    while (sem_wait(&tools[0]) == 0)
        if (jobs_done++ == 0)
            sem_post(&tools[0]);
    return unused;
}

CASE(right_workers_are_idle_at_the_end) {
    sem_init(&tools[0], 0, 2);
    start(do_jobs, 0);
    start(do_jobs, 1);
    sleep(1);
}

static void* pass_on(void* stage) {
    while (sem_wait(&tools[(long)stage]) == 0)
        if (!stage)
            sem_post(&tools[1]);
    return NULL;
}

CASE(right_pipeline_is_idle_at_the_end) {
    sem_init(&tools[0], 0, 0);
    sem_init(&tools[1], 0, 0);
    start(pass_on, 0);
    start(pass_on, 1);
    sem_post(&tools[0]);
    sleep(1);
}

static void* wait_for_work(void* unused) {
    pthread_mutex_lock(&mutex);
    pthread_cond_signal(&changed);
    while (!quit)
        pthread_cond_wait(&changed, &mutex);
    pthread_mutex_unlock(&mutex);
    return unused;
}

CASE(right_pool_is_idle_at_the_end) {
    start(wait_for_work, 0);
    start(wait_for_work, 1);
    sleep(1);
}

static void* play_one_round(void* side) {
    if (!side)
        sem_post(&tools[1]);
    sem_wait(&tools[(long)side]);
    if (side)
        sem_post(&tools[0]);
    sem_wait(&tools[(long)side]);
    return NULL;
}

static void* release_players_late(void* unused) {
    sleep(100);
    puts("time");
    sem_post(&tools[0]);
    sem_post(&tools[1]);
    return unused;
}

/* The two seem to wait only for each other, until the third has had its time. */
CASE(right_third_thread_would_end_the_waits) {
    sem_init(&tools[0], 0, 0);
    sem_init(&tools[1], 0, 0);
    start(play_one_round, 0);
    start(play_one_round, 1);
    start(release_players_late, 0);
    sleep(1);
}
