// The program's calls that other threads can notice. The explorer may switch threads before each.
//
// These lists are part of what a token means, because a token counts a thread's operations.
#include <misc/load.h>
#include <pthread.h>

#include "kernel/scheduler.h"
#include "libposix/time/clocks.h"
#include "tools/runtime/explore/accounts.h"
#include "tools/runtime/explore/control.h"
#include "tools/runtime/explore/effects.h"
#include "tools/runtime/explore/habits.h"
#include "tools/runtime/explore/progress.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/explore/stores.h"
#include "tools/runtime/explore/time.h"
#include "tools/runtime/instrument/access.h"
#include "tools/runtime/instrument/arena.h"
#include "tools/runtime/instrument/wrap.h"
#include "tools/runtime/library/described.h"
#include "tools/runtime/races/order.h"

namespace observe {

namespace {

using explore::Call;
using kernel::CriticalSection;
using kernel::scheduler::current;
using library::Function;

// No hook moves time inside a timed handler, which may be waiting for the clock.
void let_handler_take_time() {
    explore::time::work(explore::time::per_call + blocks_run * explore::time::per_block);
    blocks_run = 0;
}

[[gnu::always_inline]] inline void before(Call kind, const char* name, uintptr_t object) {
    if (explore::controls_caller())
        explore::before_call(kind, name, object, place_of(caller()));
    else if (kind == Call::reads_clock && explore::in_control && !explore::replays_first_format())
        let_handler_take_time();
}

[[gnu::always_inline]] inline uint64_t after(Call kind, uint64_t result) {
    bool tries = kind == Call::attempt || kind == Call::tries_mutex || kind == Call::tries_unit ||
                 kind == Call::on_spin_lock;
    if (tries && explore::in_control)
        explore::progress::note_attempt(int(result) == 0);
    return result;
}

void acquire(uintptr_t key) { races::acquire(CriticalSection(), current(), key); }
void release(uintptr_t key) { races::release(CriticalSection(), current(), key); }

// What the kernel's events do not tell the detector. Each is given the first argument, and the real call.
uint64_t nothing(Function* real, const Arguments& arguments) { return real(arguments); }

uint64_t joins(Function* real, const Arguments& arguments) {
    uint64_t result = real(arguments);
    if (int(result) == 0)
        acquire(races::key_of_ended(arguments.words[0]));
    return result;
}

uint64_t notifies(Function* real, const Arguments& arguments) {
    release(races::key_of_signals);
    return real(arguments);
}

uint64_t takes_signal(Function* real, const Arguments& arguments) {
    uint64_t result = real(arguments);
    acquire(races::key_of_signals);
    return result;
}

uint64_t locks(Function* real, const Arguments& arguments) {
    uint64_t result = real(arguments);
    acquire(arguments.words[0]);
    return result;
}

uint64_t tries_to_lock(Function* real, const Arguments& arguments) {
    uint64_t result = real(arguments);
    if (int(result) == 0)
        acquire(arguments.words[0]);
    return result;
}

uint64_t unlocks(Function* real, const Arguments& arguments) {
    release(arguments.words[0]);
    return real(arguments);
}

struct Once {
    uintptr_t control;
    uintptr_t routine;
};
arena::PerThread<Once> latest_once;

Once& own_once() {
    CriticalSection critical;
    return latest_once[current()];
}

void run_once_routine() {
    Once once = own_once();
    if (explore::in_control)
        explore::habits::note_taken(current(), once.control);
    reinterpret_cast<void (*)()>(once.routine)();
    release(once.control);
    if (explore::in_control) {
        explore::stores::drain();
        explore::habits::note_given_back(current(), once.control);
        explore::effects::use(once.control);
    }
}

uint64_t runs_once(Function* real, Arguments arguments) {
    own_once() = {arguments.words[0], arguments.words[1]};
    if (arguments.words[1])
        arguments.words[1] = reinterpret_cast<uintptr_t>(run_once_routine);
    return locks(real, arguments);
}

} // namespace

#define CALL(name, kind, meaning)                                      \
    WRAP_C(uint64_t, name, (Arguments));                               \
    uint64_t wrap_##name(Arguments arguments) {                        \
        before(Call::kind, #name, arguments.words[0]);                 \
        return after(Call::kind, meaning(DESCRIBED(name), arguments)); \
    }

#include "tools/runtime/instrument/calls.def"

// ---- Spin locks, whose loop and whose lock word are in the kernel, out of the compiler's sight ----

WRAP_C(uint64_t, pthread_spin_lock, (Arguments));
uint64_t wrap_pthread_spin_lock(Arguments arguments) {
    auto* lock = reinterpret_cast<pthread_spinlock_t*>(arguments.words[0]);
    before(Call::on_spin_lock, "pthread_spin_lock", address_of(lock));
    while (explore::in_control && *lock != 0 && *lock != int(current().number)) {
        explore::spin_in_kernel(place_of(caller()));
        before(Call::on_spin_lock, "pthread_spin_lock", address_of(lock));
    }
    if (explore::in_control)
        explore::note_access({address_of(lock), sizeof *lock, true, true, 0}, true);
    return locks(DESCRIBED(pthread_spin_lock), arguments);
}

// ---- Using up CPU time, which stands still in a controlled run unless the explorer moves it ----

WRAP_C(void, eat, (float));
void wrap_eat(float seconds) {
    if (!explore::in_control)
        return real_eat(seconds);
    timespec length;
    double_to_timespec(seconds, &length);
    explore::compute(kernel::nanoseconds_in(posix::to_duration(length)), place_of(caller()));
}

WRAP_C(void, eat_ts, (const timespec*));
void wrap_eat_ts(const timespec* length) {
    if (explore::in_control)
        explore::compute(kernel::nanoseconds_in(posix::to_duration(*length)), place_of(caller()));
    else
        real_eat_ts(length);
}

// exit() begins with this. It is the last chance for the other threads.
WRAP_C(void, __call_exitprocs, (int, void*));
void wrap___call_exitprocs(int status, void* library) {
    before(Call::pauses, "exit", 0);
    real___call_exitprocs(status, library);
}

} // namespace observe
