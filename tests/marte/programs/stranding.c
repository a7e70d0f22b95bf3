/* Schedulers that leave a thread with no way to go on. The argument chooses which. */
#include "scheduling.h"

static pthread_mutex_t ledger = PTHREAD_MUTEX_INITIALIZER;
static sem_t never;

static void do_nothing(void* data, pthread_t thread, actions_t* actions) {}

static void only_accept(void* data, pthread_t thread, actions_t* actions) {
    posix_appsched_actions_addaccept(actions, thread);
}

static void suspend(void* data, pthread_t thread, int code, actions_t* actions) {
    posix_appsched_actions_addsuspend(actions, thread);
}

static void stumble(void* data, pthread_t thread, actions_t* actions) {
    posix_appsched_actions_addsuspend(actions, 1);
    posix_appsched_actions_addactivate(actions, thread);
}

static void lock_ledger(void* data, pthread_t thread, actions_t* actions) {
    pthread_mutex_lock(&ledger);
    resume(data, thread, actions);
}

static void* worker(void* unused) {
    pthread_mutex_lock(&ledger);
    sleep_ms(1);
    posix_appsched_invoke_scheduler(0);
    sem_wait(&never);
    return NULL;
}

static const struct {
    const char* name;
    callbacks_t callbacks;
} schedulers[] = {
    {"no_verdict", {.new_thread = do_nothing}},
    {"activated_first", {.new_thread = resume}},
    {"only_accepted", {.new_thread = only_accept}},
    {"no_thread_ready", {.new_thread = admit}},
    {"empty_thread_ready", {.new_thread = admit, .thread_ready = do_nothing}},
    {"suspended", {.new_thread = admit, .thread_ready = resume, .explicit_call = suspend}},
    {"failed_action", {.new_thread = admit, .thread_ready = stumble}},
    {"waits_in_callback", {.new_thread = admit, .thread_ready = lock_ledger}},
    {"innocent", {.new_thread = admit, .thread_ready = resume}},
};

/* With a second argument, main keeps busy, so the run meets its time limit instead. */
int main(int count, char** arguments) {
    sem_init(&never, 0, 0);
    for (size_t index = 0; index < sizeof schedulers / sizeof schedulers[0]; index++)
        if (strcmp(arguments[1], schedulers[index].name) == 0)
            use_scheduler(schedulers[index].callbacks);
    pthread_t thread = start(1, worker, NULL);
    while (count > 2) /* NOLINT: it runs into the time limit */
        sleep_ms(10);
    join(thread);
}
