// What is swept, and what interrupts it. Every scene meets every intruder.
#include <limits.h>
#include <linux/sched/types.h>
#include <sys/syscall.h>

#include "../inside.h"
#include "world.h"

extern "C" long syscall(long, ...); // <unistd.h> has a `pause` of its own

namespace {

// ---- The calls, each with a check of its result ----

void become_holder(int result) {
    if (result == EOWNERDEAD) {
        OK(pthread_mutex_consistent(&world.mutex));
        world.holder = 0;
    } else {
        expect(result == 0, "locking succeeds");
    }
    expect(world.holder == 0, "one thread at a time holds a mutex");
    world.holder = pthread_self();
}

void lock() { become_holder(pthread_mutex_lock(&world.mutex)); }

void unlock() {
    expect(world.holder == pthread_self(), "a thread keeps its mutex until it unlocks it");
    world.holder = 0;
    expect(pthread_mutex_unlock(&world.mutex) == 0, "the owner can unlock");
}

void lock_and_unlock() {
    lock();
    unlock();
}

bool timed_out(int result, const timespec* deadline) {
    if (result != ETIMEDOUT)
        return false;
    expect(deadline && now(CLOCK_MONOTONIC) >= deadline->tv_sec * SECOND + deadline->tv_nsec,
           "a wait does not time out early");
    return true;
}

void lock_until_interrupt() {
    int result = pthread_mutex_clocklock(&world.mutex, CLOCK_MONOTONIC, &world.interrupt);
    if (timed_out(result, &world.interrupt))
        return;
    become_holder(result);
    unlock();
}

void consume_until(const timespec* deadline) {
    lock();
    pthread_cleanup_push(
        [](void*) {
            become_holder(0);
            unlock();
        },
        nullptr);
    for (int result = 0; world.tickets == 0 && !timed_out(result, deadline);) {
        world.holder = 0;
        result = deadline ? pthread_cond_clockwait(&world.condition, &world.mutex, CLOCK_MONOTONIC, deadline)
                          : pthread_cond_wait(&world.condition, &world.mutex);
        become_holder(result == ETIMEDOUT ? 0 : result);
    }
    pthread_cleanup_pop(false);
    world.tickets -= world.tickets > 0;
    unlock();
}

void consume() { consume_until(nullptr); }
void consume_until_interrupt() { consume_until(&world.interrupt); }

void produce() {
    lock();
    ++world.tickets;
    OK(pthread_cond_signal(&world.condition));
    unlock();
}

void count_units(int change) { __atomic_add_fetch(&world.units, change, __ATOMIC_RELAXED); }

void take_until(const timespec* deadline) {
    int result = EINTR;
    while (result == EINTR)
        result = error_of(deadline ? sem_clockwait(&world.semaphore, CLOCK_MONOTONIC, deadline)
                                   : sem_wait(&world.semaphore));
    if (timed_out(result, deadline))
        return;
    expect(result == 0, "waiting for a unit succeeds");
    count_units(-1);
}

void take() { take_until(nullptr); }
void take_until_interrupt() { take_until(&world.interrupt); }

void post() {
    OK(sem_post(&world.semaphore));
    count_units(1);
}

void cancel(int actor) {
    int result = pthread_cancel(world.actors[actor]);
    expect(result == 0 || result == ESRCH, "cancelling succeeds");
    world.cancelled[actor] = true;
}

void cancel_first() { cancel(0); }

void join_first() {
    void* result = &world;
    expect(pthread_join(world.actors[0], &result) == 0 && result != &world, "joining succeeds");
    world.joined[0] = true;
}

pthread_t create_and_join() {
    OK(pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, nullptr));
    pthread_t child = 0;
    void* result = nullptr;
    OK(pthread_create(
        &child, nullptr, [](void* argument) { return argument; }, &child));
    expect(pthread_join(child, &result) == 0 && result == &child, "a thread's result reaches its joiner");
    return child;
}

bool has_its_place_taken(pthread_t id) {
    kernel::CriticalSection critical;
    const kernel::Thread* self = &inside::running();
    for (const kernel::Thread* other = self->all_link.next; other != self; other = other->all_link.next)
        if (other->number % PTHREAD_THREADS_MAX == id % PTHREAD_THREADS_MAX)
            return true;
    return false;
}

// Sees to it that the next thread is made by the same instructions in every trial: its memory is to hand, and
// its number does not have to skip an old thread's place in the table, such as main's or the scheduler's.
void prepare_to_create() {
    while (has_its_place_taken(create_and_join() + 1)) {
    }
}

void raise_first() { pthread_setschedprio(world.actors[0], 20); }
void yield() { sched_yield(); }
void reserve() {
    sched_attr wanted = {.size = sizeof wanted,
                         .sched_policy = SCHED_DEADLINE,
                         .sched_runtime = MS / 4,
                         .sched_deadline = MS / 2};
    OK(syscall(SYS_sched_setattr, 0, &wanted, 0));
}

void end() { pthread_exit(nullptr); }
void allow_asynchronous_cancel() { OK(pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, nullptr)); }

void broadcast() {
    lock();
    world.tickets += 2;
    unlock();
    OK(pthread_cond_broadcast(&world.condition));
}

// ---- The scenes ----

// In each scene one actor calls start_sweep(). Any that calls `pause` wakes at the same time, and is less
// urgent.
void pause() { sleep_until(world.start); }

template <auto... actions> void does() { ((actions(), check_if_interrupted()), ...); }

void post_at_interrupt() { set_handler(post); }

constexpr bool scheduled = true;
constexpr Actor holder = {10, does<lock, pause, unlock>};

constexpr Scene all_scenes[] = {
    {"post and take", Uses::no_mutex, {{15, does<start_sweep, post, take>}}},
    {"lock and unlock", Uses::any_mutex, {{15, does<start_sweep, lock_and_unlock>}}},
    {"lock that waits", Uses::any_mutex, {holder, {15, does<start_sweep, lock_and_unlock>}}},
    {"unlock that wakes",
     Uses::any_mutex,
     {{10, does<lock, start_sweep, unlock>}, {20, lock_until_interrupt}, {15, lock_and_unlock}}},
    {"unlock and lock again",
     Uses::any_mutex,
     {{20, does<lock, start_sweep, unlock, lock_and_unlock>}, {15, lock_and_unlock}}},
    {"change of a waiter's priority",
     Uses::any_mutex,
     {{12, does<pause, lock_and_unlock>}, holder, {11, does<start_sweep, raise_first>}}},
    {"wait", Uses::any_mutex, {{15, does<start_sweep, consume>}, {10, does<pause, produce>}}},
    {"signal",
     Uses::any_mutex,
     {{20, consume_until_interrupt}, {15, consume}, {10, does<start_sweep, produce>}}},
    {"broadcast",
     Uses::any_mutex,
     {{20, consume_until_interrupt}, {15, consume}, {10, does<start_sweep, broadcast>}}},
    {"cancel of a condition's waiter",
     Uses::any_mutex,
     {{20, consume}, {15, consume}, {10, does<start_sweep, cancel_first, produce>}}},
    {"exit with a robust mutex",
     Uses::robust_mutex,
     {{10, does<lock, start_sweep, end>}, {15, lock_until_interrupt}}},
    {"asynchronous cancel of a lock",
     Uses::robust_mutex,
     {holder, {15, does<allow_asynchronous_cancel, start_sweep, lock_and_unlock>}, {12, lock_and_unlock}}},
    {"take that waits", Uses::no_mutex, {{15, does<start_sweep, take>}, {10, does<pause, post>}}},
    {"post that wakes",
     Uses::no_mutex,
     {{20, take_until_interrupt}, {15, take}, {10, does<start_sweep, post>}}},
    {"cancel of a semaphore's waiter",
     Uses::no_mutex,
     {{15, take}, {12, take}, {20, does<start_sweep, cancel_first, post>}}},
    {"exit and join", Uses::no_mutex, {{10, does<pause, end>}, {15, does<start_sweep, join_first>}}},
    {"create and join", Uses::no_mutex, {{15, does<prepare_to_create, start_sweep, create_and_join>}}},
    {"yield", Uses::no_mutex, {{15, does<start_sweep, yield, yield>}, {15, does<pause, yield>}}},
    {"yield of a reservation", Uses::no_mutex, {{15, does<start_sweep, reserve, yield>}}},
    {"lock with a deadline", Uses::any_mutex, {holder, {15, does<start_sweep, lock_until_interrupt>}}, true},
    {"wait with a deadline", Uses::any_mutex, {{15, does<start_sweep, consume_until_interrupt>}}, true},
    {"take with a deadline", Uses::no_mutex, {{15, does<start_sweep, take_until_interrupt>}}, true},
    {"take that a timed handler ends",
     Uses::no_mutex,
     {{15, does<post_at_interrupt, start_sweep, take>}},
     true},
    {"enable of a timed handler",
     Uses::no_mutex,
     {{20, take}, {15, does<post_at_interrupt, start_sweep, disable_handler, enable_handler>}},
     true},
    {"call of a scheduler",
     Uses::any_mutex,
     {{15, does<lock, start_sweep, call_scheduler, unlock>, scheduled}}},
    {"wake through a scheduler",
     Uses::any_mutex,
     {{20, consume, scheduled}, {15, take, scheduled}, {10, does<start_sweep, produce, post>}}},
    {"admission", Uses::no_mutex, {{15, does<prepare_to_create, start_sweep, create_and_join>, scheduled}}},
    {"timed activation", Uses::no_mutex, {{15, does<start_sweep, wait_for_activation>, scheduled}}, true},
    {"notification", Uses::no_mutex, {{15, does<start_sweep, wait_for_notification>, scheduled}}, true},
    {"suspension of a woken waiter",
     Uses::robust_mutex,
     {{20, does<lock, start_sweep, unlock, suspend_second>, scheduled},
      {15, lock_and_unlock, scheduled},
      {12, lock_and_unlock}},
     true},
};

// ---- The intruders ----

// Long enough for the actors to finish meanwhile.
timespec soon() { return to_timespec(now(CLOCK_MONOTONIC) + MS); }

void come_down_to_ceiling() { OK(pthread_setschedprio(pthread_self(), ceiling)); }

// Takes what there is, and keeps it while the interrupted thread goes on.
void seize() {
    bool took = sem_trywait(&world.semaphore) == 0;
    count_units(-took);
    come_down_to_ceiling();
    lock();
    sleep_until(soon());
    unlock();
    if (took)
        post();
}

void give() {
    post();
    OK(pthread_cond_signal(&world.condition));
    come_down_to_ceiling();
    produce();
}

template <void (*wait)(const timespec*)> void wait_as_well() {
    timespec deadline = soon();
    come_down_to_ceiling();
    wait(&deadline);
}

template <void (*action)(int actor)> void to_every_actor() {
    for (int actor = 0; actor < world.actor_count; ++actor) {
        action(actor);
        check_invariants();
    }
}

// These two fail for an actor that has ended, which is no matter.
void kill(int actor) { pthread_kill(world.actors[actor], SIGUSR1); }
void reorder(int actor) { pthread_setschedprio(world.actors[actor], actor % 2 ? 10 : 20); }

constexpr Intruder all_intruders[] = {
    {"only timeouts", {main_priority, does<>}},
    {"seizes", {intruder_priority, seize}},
    {"gives", {intruder_priority, give}},
    {"waits for a unit", {intruder_priority, wait_as_well<take_until>}},
    {"waits for a ticket", {intruder_priority, wait_as_well<consume_until>}},
    {"cancels", {intruder_priority, to_every_actor<cancel>}},
    {"sends signals", {intruder_priority, to_every_actor<kill>}},
    {"changes priorities", {intruder_priority, to_every_actor<reorder>}},
};

template <class Item, int count> constexpr Table<Item> table_of(const Item (&items)[count]) {
    return {items, items + count};
}

} // namespace

const Table<Scene> scenes = table_of(all_scenes);
const Table<Intruder> intruders = table_of(all_intruders);
