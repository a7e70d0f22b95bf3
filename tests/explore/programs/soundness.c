/* What a search must see besides switches at the program's own accesses. A case's name starts with its
 * verdict. */
#include "cases.h"

static int setting, quit;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static sem_t tools[2];

static void* use_after_a_sleep(void* unused) {
    sleep(1);
    assert(setting == 42);
    return unused;
}

CASE(wrong_child_sleeps_until_main_is_ready) {
    pthread_t child = start(use_after_a_sleep, 0);
    setting = 42;
    join(child);
}

/* ---- The C library ---- */

static void* format_and_parse(void* number) {
    static char line[32];
    snprintf(line, sizeof line, "%ld", (long)number);
    assert(atol(line) == (long)number);
    return NULL;
}

CASE(wrong_one_buffer_for_snprintf) { both(format_and_parse, format_and_parse); }

static FILE* diary;

static void* write_twice(void* number) {
    fputc('a' + (long)number, diary);
    fputc('a' + (long)number, diary);
    return NULL;
}

CASE(wrong_two_calls_on_a_stream_are_not_one) {
    static char text[8];
    diary = fmemopen(text, sizeof text, "w");
    both(write_twice, write_twice);
    fclose(diary);
    assert(text[0] == text[1]);
}

static void* split(void* number) {
    char text[] = "a b";
    text[2] += (long)number;
    strtok(text, " ");
    char* second = strtok(NULL, " ");
    assert(second == text + 2);
    return NULL;
}

CASE(wrong_strtok_has_one_state) { both(split, split); }

CASE(right_loop_whose_progress_is_in_strtok) {
    static char text[3001];
    for (int i = 0; i < 3000; i++)
        text[i] = i % 2 ? ' ' : 'a';
    strtok(text, " ");
    while (strtok(NULL, " ")) {
    }
}

/* ---- Misuse and memory ---- */

static void* unlock(void* unused) {
    pthread_mutex_unlock(&mutex);
    return unused;
}

CASE(wrong_unlock_by_another_thread) {
    pthread_mutex_lock(&mutex);
    join(start(unlock, 0));
}

static void* count_under_mutex(void* block) {
    pthread_mutex_lock(&mutex);
    ++*(int*)block;
    pthread_mutex_unlock(&mutex);
    return NULL;
}

CASE(wrong_block_is_freed_under_its_mutex) {
    int* block = calloc(1, sizeof *block);
    pthread_t user = start(count_under_mutex, (long)block);
    usleep(1000);
    pthread_mutex_lock(&mutex);
    free(block);
    pthread_mutex_unlock(&mutex);
    join(user);
}

static void* lock_and_unlock(void* lock) {
    pthread_mutex_lock(lock);
    pthread_mutex_unlock(lock);
    return NULL;
}

CASE(wrong_mutex_is_freed_after_a_sleep) {
    pthread_mutex_t* lock = malloc(sizeof *lock);
    pthread_mutex_init(lock, NULL);
    pthread_t user = start(lock_and_unlock, (long)lock);
    usleep(1000);
    free(lock);
    join(user);
}

/* ---- What ends a variable's life, or stops a thread, and is no access ---- */

static int* block;

static void* write_to_the_end(void* index) {
    pthread_mutex_lock(&mutex);
    int* numbers = block;
    pthread_mutex_unlock(&mutex);
    if (numbers)
        numbers[(long)index] = 1;
    return NULL;
}

CASE(wrong_large_block_is_freed_during_its_use) {
    block = malloc(1000 * sizeof(int));
    pthread_t user = start(write_to_the_end, 999);
    pthread_mutex_lock(&mutex);
    free(block);
    block = NULL;
    pthread_mutex_unlock(&mutex);
    join(user);
}

CASE(wrong_block_is_moved_during_its_use) {
    block = malloc(sizeof(int));
    pthread_t user = start(write_to_the_end, 0);
    pthread_mutex_lock(&mutex);
    block = realloc(block, 1000 * sizeof(int));
    pthread_mutex_unlock(&mutex);
    join(user);
}

static void* post_and_then_read(void* numbers) {
    sem_post(&tools[0]);
    setting = *(int*)numbers;
    return NULL;
}

static pthread_t lend_numbers(void) {
    int numbers[256] = {42};
    pthread_t borrower = start(post_and_then_read, (long)numbers);
    sem_wait(&tools[0]);
    return borrower;
}

CASE(wrong_function_returns_before_its_variable_is_read) {
    sem_init(&tools[0], 0, 0);
    join(lend_numbers());
}

static void* set_both(void* cancel_type) {
    pthread_setcanceltype((long)cancel_type, NULL);
    setting = 1;
    quit = 1;
    return NULL;
}

static void require_both_or_neither(int signal) {
    (void)signal;
    assert(setting == quit); // NOLINT(bugprone-signal-handler): it prints only to end the program
}

static void cancel_the_setter(int cancel_type) {
    pthread_t setter = start(set_both, cancel_type);
    pthread_cancel(setter);
    join(setter);
    require_both_or_neither(0);
}

CASE(wrong_cancellation_comes_between_two_stores) { cancel_the_setter(PTHREAD_CANCEL_ASYNCHRONOUS); }
CASE(right_cancellation_is_deferred) { cancel_the_setter(PTHREAD_CANCEL_DEFERRED); }

CASE(wrong_handler_comes_between_two_stores) {
    signal(SIGUSR1, require_both_or_neither);
    pthread_t setter = start(set_both, PTHREAD_CANCEL_DEFERRED);
    pthread_kill(setter, SIGUSR1);
    join(setter);
}

/* ---- One among many ---- */

static atomic_int finished;

static void* finish(void* number) {
    int rank = finished++;
    assert(!((long)number == 7 && rank == 99));
    return NULL;
}

static void hundred(Body* body, Body* last) {
    pthread_t threads[100];
    for (long i = 0; i < 100; i++)
        threads[i] = start(i < 99 ? body : last, i);
    for (int i = 0; i < 100; i++)
        join(threads[i]);
}

CASE(wrong_one_of_a_hundred_is_held_back) { hundred(finish, finish); }

static int opened, filed;

static void* open_and_file(void* unused) {
    count_under_mutex(&opened);
    count_under_mutex(&filed);
    return unused;
}

static void* inspect(void* unused) {
    pthread_mutex_lock(&mutex);
    assert(filed || !opened);
    pthread_mutex_unlock(&mutex);
    return unused;
}

CASE(wrong_one_of_a_hundred_comes_between) { hundred(open_and_file, inspect); }

/* ---- What Linux allows. These pass with --fair --punctual. ---- */

static void* take_if_signalled(void* unused) {
    pthread_mutex_lock(&mutex);
    if (setting == 0) {
        quit = 1;
        pthread_cond_wait(&changed, &mutex);
    }
    assert(setting == 1);
    pthread_mutex_unlock(&mutex);
    return unused;
}

CASE(unfair_newcomer_locks_before_the_signalled) {
    pthread_t waiter = start(take_if_signalled, 0);
    pthread_mutex_lock(&mutex);
    setting = 1;
    int was_waiting = quit;
    pthread_cond_signal(&changed);
    pthread_mutex_unlock(&mutex);
    pthread_mutex_lock(&mutex);
    setting -= was_waiting;
    pthread_mutex_unlock(&mutex);
    join(waiter);
}

static void* take_unit(void* unused) {
    sem_wait(&tools[0]);
    return unused;
}

CASE(unfair_newcomer_takes_the_unit) {
    sem_init(&tools[0], 0, 0);
    pthread_t waiter = start(take_unit, 0);
    sleep(1);
    sem_post(&tools[0]);
    assert(sem_trywait(&tools[0]) != 0);
    join(waiter);
}

CASE(unfair_trylock_passes_a_waiter) {
    pthread_mutex_lock(&mutex);
    pthread_t waiter = start(count_under_mutex, (long)&setting);
    sleep(1);
    pthread_mutex_unlock(&mutex);
    if (pthread_mutex_trylock(&mutex) == 0) {
        int has_been = setting;
        pthread_mutex_unlock(&mutex);
        join(waiter);
        assert(has_been);
    }
}

static void* wake_in_turn(void* turn) {
    sleep((long)turn);
    pthread_mutex_lock(&mutex);
    pthread_cond_wait(&changed, &mutex);
    assert(setting++ == (long)turn);
    pthread_cond_signal(&changed);
    pthread_mutex_unlock(&mutex);
    return NULL;
}

CASE(unfair_signal_wakes_the_later_waiter) {
    pthread_t threads[] = {start(wake_in_turn, 0), start(wake_in_turn, 1)};
    sleep(2);
    pthread_cond_signal(&changed);
    join(threads[0]);
    join(threads[1]);
}

static void* claim_once(void* unused) {
    int unclaimed = 0;
    atomic_compare_exchange_weak(&finished, &unclaimed, 1);
    return unused;
}

CASE(weak_exchange_is_not_retried) {
    both(claim_once, claim_once);
    assert(finished == 1);
}
