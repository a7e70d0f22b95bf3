// Futexes, and atomic objects that are too large for an instruction. The compiler's instrumentation sees
// neither, so the explorer and the race detector are told here.
#include <sys/syscall.h>

#include "kernel/scheduler.h"
#include "tools/runtime/explore/control.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/instrument/access.h"
#include "tools/runtime/instrument/wrap.h"
#include "tools/runtime/races/order.h"

namespace observe {

// As many as any of these calls has. The caller removes them, so passing on more than there are does no harm.
struct Words {
    uintptr_t words[6];
};

namespace {

using kernel::CriticalSection;
using kernel::scheduler::current;

[[gnu::always_inline]] inline void may_switch(const char* name, uintptr_t object) {
    if (explore::controls_caller())
        explore::before_call(explore::Call::other, name, object, place_of(caller()));
}

// The object's address comes after its size.
[[gnu::always_inline]] inline long atomically(const char* name, long (*real)(Words), const Words& arguments) {
    uintptr_t object = arguments.words[1];
    may_switch(name, object);
    CriticalSection critical;
    races::acquire(critical, current(), object);
    races::release(critical, current(), object);
    return real(arguments);
}

} // namespace

#define ATOMIC(name)                 \
    WRAP_C(long, __##name, (Words)); \
    long wrap___##name(Words arguments) { return atomically(#name, real___##name, arguments); }

ATOMIC(atomic_load)
ATOMIC(atomic_store)
ATOMIC(atomic_exchange)
ATOMIC(atomic_compare_exchange)

WRAP_C(long, syscall, (Words));
long wrap_syscall(Words arguments) {
    uintptr_t number = arguments.words[0];
    bool signals = number == SYS_tkill || number == SYS_tgkill;
    if (!explore::replays_first_format() && (signals || number == SYS_futex || number == SYS_sched_yield))
        may_switch(number == SYS_futex ? "futex" : "syscall", arguments.words[1]);
    if (signals)
        races::release(CriticalSection(), current(), races::key_of_signals);
    return real_syscall(arguments);
}

} // namespace observe
