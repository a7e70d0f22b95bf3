// What calls of the C library mean to the explorer and to the race detector.
#include <sys/lock.h>

#include "libposix/libc/locks.h"
#include "libposix/threads/pthread.h"
#include "tools/runtime/explore/control.h"
#include "tools/runtime/explore/output.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/instrument/access.h"
#include "tools/runtime/instrument/wrap.h"
#include "tools/runtime/races/detector.h"

extern "C" __lock __lock___malloc_recursive_mutex, __lock___sinit_recursive_mutex,
    __lock___sfp_recursive_mutex;

namespace observe {
namespace {

// The order in which threads allocate memory and streams only changes addresses.
bool is_for_allocating(_LOCK_T lock) {
    return lock == &__lock___malloc_recursive_mutex || lock == &__lock___sinit_recursive_mutex ||
           lock == &__lock___sfp_recursive_mutex;
}

} // namespace

void before_library_function(const char* name, uintptr_t place) {
    if (explore::controls_caller())
        explore::before_library_function(name, place);
}

void before_library_call(const char* name, const void* state, uintptr_t place) {
    if (explore::controls_caller())
        explore::before_library_state(name, state, place);
}

void before_library_access(const Access& access) {
    if (!explore::in_control)
        before_access(access);
    else if (explore::controls_caller() && !explore::replays_first_format())
        explore::note_library_access(access, races::check(access, interrupts_are_on()));
}

// Every use of a stream takes its lock.
WRAP_C(void, __retarget_lock_acquire_recursive, (_LOCK_T));
void wrap___retarget_lock_acquire_recursive(_LOCK_T lock) {
    if (!is_for_allocating(lock) && explore::controls_caller() && posix::self().number != 0 &&
        posix::self().library.locks_held == 0)
        explore::before_library_lock(lock);
    real___retarget_lock_acquire_recursive(lock);
}

WRAP(void, flush_at_exit, (), "_ZN5posix7streams13flush_at_exitEv");
void wrap_flush_at_exit() {
    if (explore::controls_caller())
        explore::before_last_flush();
    real_flush_at_exit();
}

// The explorer learns what a thread does from the locks that it takes.
WRAP(bool, can_be_skipped, (const posix::LibraryLock&, const kernel::CriticalSection&),
     "_ZNK5posix11LibraryLock14can_be_skippedERKN6kernel15CriticalSectionE");
bool wrap_can_be_skipped(const posix::LibraryLock& lock, const kernel::CriticalSection& critical) {
    return !explore::in_control && real_can_be_skipped(lock, critical);
}

WRAP_C(void, __retarget_lock_release_recursive, (_LOCK_T));
void wrap___retarget_lock_release_recursive(_LOCK_T lock) {
    if (lock == &stdout_lock && explore::controls_caller())
        explore::note_printing();
    real___retarget_lock_release_recursive(lock);
}

} // namespace observe
