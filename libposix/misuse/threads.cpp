#include "libposix/misuse/threads.h"

#include "kernel/report/record.h"
#include "kernel/report/ring.h"
#include "kernel/report/threads.h"
#include "kernel/report/warnings.h"

namespace posix::misuse {
namespace {

using kernel::checked_build;
using kernel::CriticalSection;
using observe::Slip;

constexpr unsigned main_number = 1;

unsigned highest_number = main_number;
constexpr unsigned remembered = 1024;
unsigned detached[remembered]; // the latest such thread, at its number's remainder

bool is_unfinished(const Pthread& thread) {
    return &thread != &self() && !thread.detached && !thread.internal && !thread.cancellation.requested;
}

} // namespace

void note_thread(const CriticalSection&, const Pthread& thread) {
    if (!checked_build)
        return;
    if (thread.number > highest_number)
        highest_number = thread.number;
    if (thread.detached)
        detached[thread.number % remembered] = thread.number;
}

void warn_of_unjoinable(pthread_t id) {
    if (!checked_build)
        return;
    CriticalSection critical;
    if (id == 0 || id > highest_number)
        observe::warn(Slip::thread_unknown, nullptr, int(id));
    else if (detached[id % remembered] == id)
        observe::warn(Slip::thread_detached, nullptr, int(id));
    else
        observe::warn(Slip::thread_joined, find_thread(critical, id), int(id));
}

// A result is often a number in disguise, and a stack is a wide target. So only its top counts, where the
// variables of the start function are.
void check_result(const Pthread& thread) {
    constexpr ptrdiff_t reach = ptrdiff_t{64} * 1024;
    const char* result = static_cast<const char*>(thread.result);
    if (checked_build && thread.stack.contains(result) && thread.stack.top() - result < reach)
        observe::warn(Slip::result_on_stack, result, int(thread.number));
}

// Whether the threads still had work to do, or were meant to run for ever, is for the host to judge.
void check_exit(int status) {
    constexpr unsigned most_described = 64;
    if (!checked_build || status != 0 || self().number != main_number || !machine::hosted())
        return;
    CriticalSection critical;
    unsigned count = 0;
    for (const kernel::Thread& thread : kernel::all_threads)
        count += is_unfinished(static_cast<const Pthread&>(thread));
    if (count == 0)
        return;

    int64_t time = machine::now();
    machine::StoppedClock stopped;
    unsigned described = 0;
    for (const kernel::Thread& thread : kernel::all_threads)
        if (&thread == &self() ||
            (is_unfinished(static_cast<const Pthread&>(thread)) && described++ < most_described))
            observe::describe_thread(critical, thread, machine::own_frame());
    if constexpr (checked_build)
        observe::ring::describe(critical);
    observe::Record(critical, "warning")
        .number("slip", unsigned(Slip::threads_unfinished))
        .number("thread", main_number)
        .number("value", count)
        .number("time", time);
}

} // namespace posix::misuse
