// Reports after which the run goes on.
#include "kernel/report/warnings.h"

#include "kernel/mutex.h"
#include "kernel/report/backtrace.h"
#include "kernel/report/record.h"
#include "kernel/report/ring.h"
#include "kernel/report/threads.h"
#include "kernel/scheduler.h"

namespace observe {
namespace {

using kernel::CriticalSection;
using kernel::Thread;

// A program that slips in a loop must not fill the screen, or spend its time reporting.
bool is_first_time(unsigned kind) {
    constexpr unsigned capacity = 64;
    static struct {
        unsigned kind;
        uintptr_t place;
    } seen[capacity];
    static unsigned count;

    uintptr_t place = kernel::checked_build ? place_in_program() : 0;
    for (unsigned index = 0; index < count; ++index)
        if (seen[index].kind == kind && seen[index].place == place)
            return false;
    if (count == capacity)
        return false;
    seen[count++] = {kind, place};
    return true;
}

// The host names an object on the heap after the line that initialised it, which the ring knows.
void describe_ring(const CriticalSection& critical) {
    if constexpr (kernel::checked_build)
        if (machine::hosted())
            ring::describe(critical);
}

void await_reader(const CriticalSection& critical) {
    if constexpr (kernel::checked_build)
        if (machine::hosted())
            ring::await_reader(critical);
}

} // namespace

void warn(Slip slip, const void* object, int value) {
    CriticalSection critical;
    if (!is_first_time(unsigned(slip)))
        return;
    machine::StoppedClock stopped;
    const Thread& self = kernel::scheduler::current();
    describe_thread(critical, self, machine::own_frame());
    describe_ring(critical);
    Record(critical, "warning")
        .number("slip", unsigned(slip))
        .number("thread", self.number)
        .address("object", object)
        .number("value", value);
    await_reader(critical);
}

} // namespace observe

void kernel::report::deadlock(const Thread& closes_the_cycle) {
    CriticalSection critical;
    machine::StoppedClock stopped;
    const Thread* thread = &closes_the_cycle;
    do {
        observe::describe_thread(critical, *thread, machine::own_frame());
        thread = thread->wanted_mutex->owner();
    } while (thread != &closes_the_cycle);
    observe::describe_ring(critical);
    observe::Record(critical, "cycle").number("thread", closes_the_cycle.number);
    observe::await_reader(critical);
}

void kernel::report::ended_holding_mutexes(const Thread& thread) {
    CriticalSection critical;
    machine::StoppedClock stopped;
    observe::describe_thread(critical, thread, machine::own_frame());
    observe::Record(critical, "abandoned").number("thread", thread.number);
}
