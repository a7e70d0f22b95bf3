#include "kernel/report/threads.h"

#include "kernel/mutex.h"
#include "kernel/report/backtrace.h"
#include "kernel/report/record.h"
#include "kernel/scheduler.h"

namespace observe {
namespace {

using kernel::Thread;

void add_wait(Record& record, const Thread& thread) {
    record.number("reason", unsigned(thread.wait_reason))
        .address("object", thread.waiting_in)
        .number("timed", thread.timeout.armed());
    if (thread.wanted_mutex && thread.wanted_mutex->owner())
        record.number("owner", thread.wanted_mutex->owner()->number);
}

void add_held([[maybe_unused]] Record& record, [[maybe_unused]] const Thread& thread) {
#if THARSIS_CHECKED
    const kernel::HeldMutexes& mutexes = thread.observations;
    for (unsigned index = 0; index < mutexes.count; ++index)
        record.address("holds", mutexes.held[index].mutex).address("taken", mutexes.held[index].place);
#endif
}

} // namespace

void describe_thread(const kernel::CriticalSection& critical, const Thread& thread,
                     const machine::Frame& running_at) {
    Record record(critical, "thread");
    record.number("number", thread.number)
        .address("address", &thread)
        .text("name", thread.name)
        .address("function", thread.function)
        .number("state", unsigned(thread.state))
        .number("policy", unsigned(thread.policy))
        .number("base", uint8_t(thread.base.priority))
        .number("effective", uint8_t(thread.effective.priority))
        .number("cpu", nanoseconds_in(thread.cpu_clock.now(critical)))
        .address("stack", thread.stack.bottom)
        .number("stack_size", thread.stack.size);
    if (thread.waiting_in)
        add_wait(record, thread);
    add_held(record, thread);

    bool running = &thread == &kernel::scheduler::current();
    backtrace(thread, running ? running_at : machine::frame_of(thread.context)).write_to(record);
}

void describe_all_threads(const kernel::CriticalSection& critical, const machine::Frame& running_at) {
    // Counted, because a stop request may come while the list is being changed.
    const Thread* thread = kernel::all_threads.first();
    for (unsigned left = kernel::thread_count; thread && left > 0; --left) {
        describe_thread(critical, *thread, running_at);
        thread = kernel::all_threads.after(*thread);
    }
}

} // namespace observe
