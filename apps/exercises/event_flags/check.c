/* Checks kernel/event_flags.cpp. */
#include "checking.h"

#include <event_flags.h>
#include <signal.h>
#include <stdint.h>

enum { A = 1, B = 2, C = 4, PATIENCE = 20, MOST_WAITS = 32 };

static event_flags_t flags;

struct waiter {
    const char* name;
    unsigned wanted;
    unsigned then_tries; /* what it tries to take next, without waiting */
    enum { WAITING, SERVED, TIMED_OUT } state;
    pthread_t thread;
};

static uintptr_t frames[MOST_WAITS]; /* of the waits that have returned */
static int frame_count, waits_in_progress;

/* Left to itself, this mistake would bring down some later call, far from its cause. */
static void expect_no_pointer_into_a_finished_wait(void) {
    uintptr_t words[sizeof flags / sizeof(uintptr_t)];
    memcpy(words, &flags, sizeof flags);
    for (int frame = 0; frame < frame_count; frame++)
        for (unsigned i = 0; i < sizeof words / sizeof *words; i++)
            expect(words[i] > frames[frame] || frames[frame] - words[i] > 4096,
                   "wait() has returned, but the flags still point into its stack. However a wait ends, take "
                   "its Request out of the list.");
}

static bool wait_for(unsigned wanted, unsigned milliseconds) {
    waits_in_progress++;
    bool served = event_flags_wait(&flags, wanted, milliseconds);
    frames[frame_count++] = (uintptr_t)__builtin_frame_address(0);
    if (--waits_in_progress == 0) {
        expect_no_pointer_into_a_finished_wait();
        frame_count = 0;
    }
    return served;
}

static void* wait_for_flags(void* argument) {
    struct waiter* waiter = argument;
    waiter->state = wait_for(waiter->wanted, PATIENCE) ? SERVED : TIMED_OUT;
    if (waiter->then_tries)
        expect(!wait_for(waiter->then_tries, 0), "%s ran early, and took another's flag", waiter->name);
    return NULL;
}

static void expect_state(const struct waiter* waiter, unsigned state) {
    static const char* const words[] = {"be waiting", "have been served", "have timed out"};
    static const char* const facts[] = {"is still waiting", "was served", "timed out"};
    expect(waiter->state == state, "%s should %s, but it %s", waiter->name, words[state],
           facts[waiter->state]);
}

static void expect_flags(unsigned expected) {
    unsigned actual = event_flags_peek(&flags);
    expect(actual == expected, "the flags are 0x%x, and should be 0x%x", actual, expected);
}

static void start(struct waiter* waiter, int priority) {
    waiter->thread = start_thread(waiter->name, SCHED_FIFO, priority, wait_for_flags, waiter);
    expect_state(waiter, WAITING);
}

static void set_and_expect_served(unsigned to_set, const struct waiter* waiter) {
    event_flags_set(&flags, to_set);
    expect_state(waiter, SERVED);
}

static void check_taking(void) {
    rule("flags stay set until they are taken, and only the wanted ones are taken");
    event_flags_set(&flags, A | B);
    expect(wait_for(A, 0), "a flag that was set could not be taken");
    expect_flags(B);

    rule("a thread waits until all its flags are set, and takes none until then");
    struct waiter both = {"the waiter", A | B | C};
    start(&both, LOW);
    event_flags_set(&flags, A);
    expect_state(&both, WAITING);
    expect_flags(A | B);

    rule("a waiter that is more urgent than the setter runs before set() returns");
    set_and_expect_served(C, &both);
    expect_flags(0);

    rule("nobody can take flags between a set() and the running of the waiter that it served");
    struct waiter slow = {"the waiter", A};
    start(&slow, LOW);
    run_at(HIGH);
    event_flags_set(&flags, A);
    expect(!wait_for(A, 0), "the setter took the flag back");
    run_at(LEAST_URGENT);
    expect_state(&slow, SERVED);
}

static void check_independence(void) {
    rule("each set of flags has its own waiters, and all 32 flags work");
    static event_flags_t other;
    struct waiter waiter = {"the waiter", 1U << 31};
    start(&waiter, LOW);
    event_flags_set(&other, waiter.wanted);
    expect_state(&waiter, WAITING);
    set_and_expect_served(waiter.wanted, &waiter);
    expect(event_flags_peek(&other) == waiter.wanted, "the waiter took a flag from the other set");
}

static void check_order(void) {
    rule("one set() serves every waiter that it can, before any of them runs");
    struct waiter high = {"high", C}, medium = {"medium", A, .then_tries = B}, low = {"low", B};
    start(&high, HIGH);
    start(&medium, MEDIUM);
    start(&low, LOW);
    set_and_expect_served(A | B, &medium);
    expect_state(&low, SERVED);
    set_and_expect_served(C, &high);

    rule("the most urgent waiter is served first, even if it was raised while it waited");
    struct waiter early = {"early", A}, urgent = {"urgent", A}, raised = {"raised", A};
    start(&early, LOW);
    start(&urgent, MEDIUM);
    start(&raised, LOW);
    pthread_setschedprio(raised.thread, HIGH);
    set_and_expect_served(A, &raised);
    set_and_expect_served(A, &urgent);
    set_and_expect_served(A, &early);
}

static void on_signal(int number) { (void)number; }

static void check_giving_up(void) {
    rule("a wait ends when its time runs out, takes nothing, and leaves nothing behind");
    struct waiter impatient = {"the waiter", A | B}, next = {"the next waiter", A | B};
    event_flags_set(&flags, B);
    start(&impatient, LOW);
    sleep_until(now() + PATIENCE + 1);
    expect_state(&impatient, TIMED_OUT);
    expect_flags(B);
    start(&next, LOW);
    set_and_expect_served(A, &next);

    rule("a wait that is interrupted leaves nothing behind, and can begin again");
    struct waiter signalled = {"the waiter", A};
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = on_signal}, NULL);
    start(&signalled, LOW);
    pthread_kill(signalled.thread, SIGUSR1);
    expect_state(&signalled, WAITING);
    set_and_expect_served(A, &signalled);

    rule("a waiter that has timed out takes nothing, even if it has not run since");
    struct waiter late = {"the waiter", A};
    start(&late, LOW);
    run_at(HIGH);
    work(PATIENCE + 1);
    event_flags_set(&flags, A);
    run_at(LEAST_URGENT);
    expect_state(&late, TIMED_OUT);
    expect_flags(A);
}

int main(void) {
    begin_rules();
    check_taking();
    check_order();
    check_independence();
    check_giving_up();
    return end_rules();
}
