/* The rules of docs/schedulers.md, each with a scheduler of its own. */
#include "scheduling.h"

#include <signal.h>

static pthread_mutex_t mutex;
static sem_t semaphore;
static pthread_t first, second;

static void note_ready(void* data, pthread_t thread, actions_t* actions) {
    note(thread == first ? "ready1" : "ready2");
    resume(data, thread, actions);
}

static void accept_only(void* data, pthread_t thread, actions_t* actions) {
    OK(posix_appsched_actions_addaccept(actions, thread));
}

static void* sleep_between_notes(void* name) {
    note(name);
    sleep_ms(5);
    return note_name(name);
}

static void* invoke_between_notes(void* name) {
    note(name);
    OK(posix_appsched_invoke_scheduler(42));
    return note_name(name);
}

/* ---- Admission ---- */

static pthread_key_t key;

static void note_init(void* data) {
    CHECK(*(pthread_t*)data == pthread_self(), "expected the scheduler's data, with its id stored");
    note("init");
}

static void examine(void* data, pthread_t thread, actions_t* actions) {
    struct sched_param parameters;
    int policy = 0;
    clockid_t clock;
    void* value = NULL;
    OK(pthread_getschedparam(thread, &policy, &parameters));
    CHECK(policy == SCHED_APP && parameters.sched_priority == THREAD_PRIORITY, "expected its own scheduling");
    OK(pthread_getcpuclockid(thread, &clock));
    CHECK_EQ(now(clock), 0);
    OK(pthread_setspecific_for(key, thread, "tagged"));
    OK(pthread_getspecific_from(key, thread, &value));
    CHECK(strcmp(value, "tagged") == 0, "expected the value back");
    first = thread;
    admit(data, thread, actions);
}

static void* note_key(void* unused) { return note_name(pthread_getspecific(key)); }

static void* check_inheritance(void* unused) {
    CHECK_EQ(urgency_of(pthread_self()), 7);
    return note_key(unused);
}

static void* create_an_heir(void* unused) {
    pthread_attr_t attributes;
    pthread_t heir;
    OK(pthread_attr_init(&attributes));
    OK(pthread_attr_setinheritsched(&attributes, PTHREAD_INHERIT_SCHED));
    OK(pthread_create(&heir, &attributes, check_inheritance, NULL));
    return (void*)heir;
}

static void the_creator_waits_for_the_verdict(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    void* heir = NULL;
    OK(pthread_key_create(&key, NULL));
    ask_for(&attributes, THREAD_PRIORITY, 1);
    CHECK_EQ(pthread_create(&thread, &attributes, note_name, "never"), EINVAL);

    use_scheduler((callbacks_t){.init = note_init, .new_thread = examine});
    CHECK_ORDER("");
    CHECK_EQ(pthread_create(&thread, &attributes, note_name, "never"), EINVAL);
    ask_for(&attributes, SCHEDULER_PRIORITY + 1, 1);
    CHECK_EQ(pthread_create(&thread, &attributes, note_name, "never"), EINVAL);
    ask_for(&attributes, THREAD_PRIORITY, 0);
    for (int count = 0; count < 5; count++)
        CHECK_EQ(pthread_create(&thread, &attributes, note_name, "never"), EREJECT);
    CHECK_EQ(pthread_kill(first, 0), ESRCH);
    join(start(1, note_key, NULL));
    OK(pthread_join(start(7, create_an_heir, NULL), &heir));
    join((pthread_t)heir);
    CHECK_ORDER("init tagged tagged");
    CHECK_EQ(posix_appsched_invoke_scheduler(0), EPOLICY);
    CHECK(strstr(strerror(EREJECT), "scheduler"), "expected words for EREJECT");
}

static void attributes_keep_their_own_parameters(void) {
    pthread_attr_t original, copy;
    char bytes[65] = "";
    int value = 0, scope = 0;
    size_t size = 0;
    pthread_t id = 0;
    ask_for(&original, THREAD_PRIORITY, 5);
    OK(pthread_attr_setscope(&original, PTHREAD_SCOPE_PROCESS));
    copy = original;
    CHECK_EQ(pthread_attr_setappschedparam(&copy, bytes, 65), EINVAL);
    CHECK_EQ(pthread_attr_setappschedparam(&copy, NULL, 1), EINVAL);
    OK(pthread_attr_setappschedparam(&copy, bytes, 64));
    OK(pthread_attr_setappschedparam(&copy, NULL, 0));
    OK(pthread_attr_getappschedparam(&original, &value, &size));
    OK(pthread_attr_getappscheduler(&copy, &id));
    OK(pthread_attr_getscope(&copy, &scope));
    CHECK(value == 5 && size == sizeof value && id == scheduler && scope == PTHREAD_SCOPE_PROCESS,
          "expected each attribute as it was set");
}

/* ---- Order ---- */

static void urgency_orders_threads_and_a_wake_up_goes_through_the_scheduler(void) {
    use_scheduler((callbacks_t){.new_thread = admit, .thread_ready = note_ready});
    pthread_t threads[] = {start(5, note_name, "b"), start(1, note_name, "d"), start(5, note_name, "c")};
    join(first = start(9, sleep_between_notes, "a"));
    for (int index = 0; index < 3; index++)
        join(threads[index]);
    CHECK_ORDER("a b c d ready1 a");
}

static enum { KEEP, REQUEUE, PAUSE, DAWDLE, STUMBLE } answer;

static void answer_call(void* data, pthread_t thread, int code, actions_t* actions) {
    CHECK_EQ(code, 42);
    note("call");
    if (answer == KEEP)
        OK(posix_appsched_actions_addactivate(actions, thread));
    if (answer == REQUEUE)
        OK(posix_appsched_actions_addactivateurg(actions, thread, 1));
    if (answer == DAWDLE)
        sleep_ms(2);
    if (answer == STUMBLE)
        OK(posix_appsched_actions_addactivate(actions, pthread_self()));
    if (answer >= PAUSE) {
        OK(posix_appsched_actions_addsuspend(actions, thread));
        OK(posix_appsched_actions_addtimedactivation(actions, thread, 1, in_ms(50)));
        OK(posix_appsched_actions_addtimedactivation(actions, thread, 1, in_ms(3)));
    }
}

static void a_call_is_answered_before_the_caller_goes_on(void) {
    const char* orders[] = {"a call a b", "a call b a", "a call b a", "a call b a", "a call a b"};
    const int lengths[] = {0, 0, 3, 5, 0};
    use_scheduler(
        (callbacks_t){.new_thread = admit, .thread_ready = note_ready, .explicit_call = answer_call});
    for (answer = KEEP; answer <= STUMBLE; answer++) {
        first = start(1, invoke_between_notes, "a");
        second = start(1, note_name, "b");
        int64_t before = now(CLOCK_MONOTONIC);
        join(first);
        CHECK_EQ((now(CLOCK_MONOTONIC) - before) / MS, lengths[answer]);
        join(second);
        CHECK_ORDER(orders[answer]);
    }
}

static void* yield_between_notes(void* name) {
    note(name);
    sched_yield();
    OK(posix_appsched_invoke_scheduler(0));
    return note_name(name);
}

static void a_yield_and_a_null_callback_leave_the_thread_active(void) {
    use_scheduler((callbacks_t){.new_thread = admit});
    first = start(1, yield_between_notes, "a");
    join(start(1, note_name, "b"));
    join(first);
    CHECK_ORDER("a b a");
}

static void fill_actions(void* data, pthread_t thread, actions_t* actions) {
    int count = 0, error = 0;
    admit(data, thread, actions);
    CHECK_EQ(posix_appsched_actions_addthreadnotification(actions, thread, NULL), EINVAL);
    while (!(error = posix_appsched_actions_addactivate(actions, thread)))
        count++;
    CHECK(error == ENOMEM && count >= 10, "expected ENOMEM after ten or more, saw %d after %d", error, count);
}

static void actions_run_out(void) {
    use_scheduler((callbacks_t){.new_thread = fill_actions});
    join(start(1, note_name, "a"));
    CHECK_ORDER("a");
}

static void a_suspended_thread_may_leave_the_policy_or_be_cancelled(void) {
    struct sched_param parameters = {.sched_priority = THREAD_PRIORITY};
    void* result = NULL;
    use_scheduler((callbacks_t){.new_thread = accept_only});
    first = start(1, sleep_between_notes, "a");
    OK(pthread_cancel(first));
    OK(pthread_setschedparam(first, SCHED_APP, &parameters));
    sleep_ms(5);
    CHECK_ORDER("");
    OK(pthread_setschedparam(first, SCHED_FIFO, &parameters));
    CHECK_EQ(pthread_setschedparam(first, SCHED_APP, &parameters), EINVAL);
    OK(pthread_join(first, &result));
    CHECK(result == PTHREAD_CANCELED, "expected it to be cancelled");
    CHECK_ORDER("a");
}

/* ---- Mutexes ---- */

static void* invoke_under_mutex(void* name) {
    OK(pthread_mutex_lock(&mutex));
    invoke_between_notes(name);
    OK(pthread_mutex_unlock(&mutex));
    return NULL;
}

static void the_scheduler_goes_before_a_thread_that_a_mutex_has_raised(void) {
    const int ceilings[] = {SCHEDULER_PRIORITY, 30, 98};
    struct sched_param parameters;
    int policy = 0;
    answer = KEEP;
    use_scheduler((callbacks_t){.new_thread = admit, .explicit_call = answer_call});
    for (int index = 0; index < 3; index++) {
        make_mutex(&mutex, PTHREAD_PRIO_PROTECT, ceilings[index]);
        join(start(1, invoke_under_mutex, "a"));
        CHECK_ORDER("a call a");
    }
    OK(pthread_getschedparam(scheduler, &policy, &parameters));
    CHECK_EQ(parameters.sched_priority, SCHEDULER_PRIORITY);
}

static void* take_a_unit(void* name) {
    OK(sem_wait(&semaphore));
    return note_name(name);
}

static void* post_under_mutex(void* unused) {
    for (int count = 0; count < 2; count++) {
        OK(pthread_mutex_lock(&mutex));
        OK(sem_post(&semaphore));
    }
    sleep_ms(2);
    OK(pthread_mutex_unlock(&mutex));
    note("unlock");
    OK(pthread_mutex_unlock(&mutex));
    return NULL;
}

static void a_ceiling_holds_events_back_and_the_most_urgent_comes_first(void) {
    pthread_mutexattr_t attributes;
    OK(pthread_mutexattr_init(&attributes));
    OK(pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE));
    OK(pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_PROTECT));
    OK(pthread_mutexattr_setprioceiling(&attributes, THREAD_PRIORITY));
    OK(pthread_mutex_init(&mutex, &attributes));
    use_scheduler((callbacks_t){.new_thread = admit, .thread_ready = note_ready});
    first = start(1, sleep_between_notes, "a");
    sleep_ms(4);
    second = start(2, take_a_unit, "b");
    join(spawn(SCHED_FIFO, 5, post_under_mutex, NULL));
    join(first);
    join(second);
    OK(sem_wait(&semaphore));
    CHECK_ORDER("a unlock ready2 ready1 b a");
}

static void* lock_and_note(void* name) {
    OK(pthread_mutex_lock(&mutex));
    note(name);
    OK(pthread_mutex_unlock(&mutex));
    return NULL;
}

static void delay_the_first(void* data, pthread_t thread, actions_t* actions) {
    OK(posix_appsched_actions_addtimedactivation(actions, thread, 1, in_ms(thread == first ? 3 : 0)));
}

static void a_suspended_waiter_does_not_keep_a_free_mutex_from_the_others(void) {
    make_mutex(&mutex, PTHREAD_PRIO_INHERIT, 0);
    use_scheduler((callbacks_t){.new_thread = admit, .thread_ready = delay_the_first});
    OK(pthread_mutex_lock(&mutex));
    first = start(2, lock_and_note, "a");
    second = start(1, lock_and_note, "b");
    sleep_ms(1);
    OK(pthread_mutex_unlock(&mutex));
    join(first);
    join(second);
    CHECK_ORDER("b a");
}

/* ---- The C library ---- */

static volatile int turns, finished;

static void take_turns(void* data, pthread_t thread, actions_t* actions) {
    pthread_t other = thread == first ? second : first;
    struct timespec soon = to_timespec(now(CLOCK_MONOTONIC) + MS / 2);
    void* volatile block = malloc(50);
    free(block);
    OK(posix_appsched_actions_addactivate(actions, other));
    if (++turns == 200) {
        finished = 1;
        return;
    }
    OK(posix_appsched_actions_addsuspend(actions, thread));
    OK(posix_appsched_actions_addthreadnotification(actions, other, &soon));
}

static void start_turns(void* data, pthread_t thread, actions_t* actions) {
    accept_only(data, thread, actions);
    if (urgency_of(thread) == 2)
        OK(posix_appsched_actions_addthreadnotification(actions, thread, in_ms(1)));
}

static void* allocate_for_ever(void* own_turns) {
    for (int last = -1; !finished;) {
        void* volatile block = malloc(100);
        free(block);
        *(int*)own_turns += turns != last;
        last = turns;
    }
    return NULL;
}

static void a_thread_is_never_suspended_with_the_heap_locked(void) {
    int counts[2] = {0, 0};
    use_scheduler((callbacks_t){.new_thread = start_turns, .notification_for_thread = take_turns});
    first = start(1, allocate_for_ever, &counts[0]);
    second = start(2, allocate_for_ever, &counts[1]);
    join(first);
    join(second);
    CHECK(counts[0] > 80 && counts[1] > 80, "expected 100 turns each, saw %d and %d", counts[0], counts[1]);
}

int main(void) {
    run_as(SCHED_FIFO, 49);
    OK(sem_init(&semaphore, 0, 0));
    the_creator_waits_for_the_verdict();
    attributes_keep_their_own_parameters();
    urgency_orders_threads_and_a_wake_up_goes_through_the_scheduler();
    a_call_is_answered_before_the_caller_goes_on();
    a_yield_and_a_null_callback_leave_the_thread_active();
    actions_run_out();
    a_suspended_thread_may_leave_the_policy_or_be_cancelled();
    the_scheduler_goes_before_a_thread_that_a_mutex_has_raised();
    a_ceiling_holds_events_back_and_the_most_urgent_comes_first();
    a_suspended_waiter_does_not_keep_a_free_mutex_from_the_others();
    a_thread_is_never_suspended_with_the_heap_locked();
    pass();
    pthread_exit(NULL); /* the schedulers do not keep the program alive */
}
