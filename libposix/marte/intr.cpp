// Interrupt handlers in the application.
#include <intr.h>
#include <stdlib.h>

#include "kernel/interrupts.h"
#include "libposix/blocking.h"
#include "libposix/defaults.h"
#include "libposix/time/clocks.h"

using namespace posix;

namespace {

using Function = int (*)(void*, intr_t);

struct Association : kernel::interrupts::Handler {
    intr_t line;
    Function program_function;
    void* area;
    Pthread* thread;
    bool notified; // a flag, not a count
    int result;
    kernel::Link<Association> all_link;
};

constinit kernel::List<Association, &Association::all_link> associations;
bool unmasked[machine::line_count];

// The first association that is `wanted`, or null.
template <class Predicate> Association* find(const CriticalSection&, Predicate wanted) {
    for (Association& association : associations)
        if (wanted(association))
            return &association;
    return nullptr;
}

bool is_mine(const Association& association) { return association.thread == &self(); }

void call(void* argument) {
    auto& association = *static_cast<Association*>(argument);
    association.result = association.program_function(association.area, association.line);
}

bool on_interrupt(const CriticalSection& critical, kernel::interrupts::Handler& handler) {
    auto& association = static_cast<Association&>(handler);
    machine::run_in_handler(call, &association);
    if (association.result == POSIX_INTR_HANDLED_NOTIFY) {
        association.notified = true;
        Pthread& thread = *association.thread;
        if (thread.waiting_in && thread.wait_reason == kernel::WaitReason::interrupt)
            thread.waiting_in->wake(critical, thread);
    }
    return association.result != POSIX_INTR_NOT_HANDLED;
}

// While a line is unmasked, a program whose threads all wait is not deadlocked.
void set_unmasked(const CriticalSection& critical, intr_t line, bool wanted) {
    kernel::interrupts::await(critical, int(wanted) - int(unmasked[line]));
    unmasked[line] = wanted;
    machine::set_line_masked(line, !wanted);
}

// A handler may mask its own line, so there the interrupted thread is not asked to own one.
int set_unmasked_if_mine(intr_t line, bool wanted) {
    if (!machine::line_is_free(line))
        return EINVAL;
    CriticalSection critical;
    auto gives_right = [&](const Association& one) {
        return one.line == line && (is_mine(one) || kernel::scheduler::in_interrupt);
    };
    if (!find(critical, gives_right))
        return ENOISR;
    set_unmasked(critical, line, wanted);
    return 0;
}

// Removes the first association that is `wanted`. Returns false if there is none.
template <class Predicate> bool remove(Predicate wanted) {
    Association* association = nullptr;
    {
        CriticalSection critical;
        association = find(critical, wanted);
        if (!association)
            return false;
        intr_t line = association->line;
        associations.remove(*association);
        kernel::interrupts::detach(critical, line, *association);
        if (!find(critical, [&](const Association& other) { return other.line == line; })) {
            set_unmasked(critical, line, false);
            // The console may have a handler of its own there.
            machine::set_line_masked(line, !kernel::interrupts::has_handlers(critical, line));
        }
    }
    free(association);
    return true;
}

void release_all(Pthread&) {
    while (remove(is_mine)) {
    }
}

} // namespace

int posix_intr_associate(intr_t line, Function function, volatile void* area, size_t /* size */) {
    if (!machine::line_is_free(line) || !function)
        return EINVAL;
    auto* association = static_cast<Association*>(malloc(sizeof(Association)));
    if (!association)
        return EAGAIN;
    *association = {{on_interrupt, {}}, line, function, const_cast<void*>(area), &self(), false, 0, {}};
    CriticalSection critical;
    self().release_interrupts = release_all;
    associations.push_front(*association);
    kernel::interrupts::attach(critical, line, *association, kernel::interrupts::Order::first);
    if (defaults.marte &&
        line == KEYBOARD_HWINTERRUPT) // MaRTE unmasks it at boot, and programs count on that
        set_unmasked(critical, line, true);
    return 0;
}

int posix_intr_disassociate(intr_t line, Function function) {
    if (!machine::line_is_free(line))
        return EINVAL;
    auto wanted = [&](const Association& one) {
        return is_mine(one) && one.line == line && one.program_function == function;
    };
    return remove(wanted) ? 0 : ENOISR;
}

int posix_intr_lock(intr_t line) { return set_unmasked_if_mine(line, false); }
int posix_intr_unlock(intr_t line) { return set_unmasked_if_mine(line, true); }

int posix_intr_timedwait(int flags, const timespec* time, intr_t* line, Function* function) {
    Timeout timeout = time ? Timeout::at(CLOCK_REALTIME, time) : no_timeout;
    if (flags != 0 || timeout.error == EINVAL)
        return EINVAL;
    if (kernel::scheduler::in_interrupt)
        kernel::report::blocked_in_handler();
    if (!find(CriticalSection(), is_mine))
        return ENOISR;

    kernel::WaitQueue alone;
    return timeout.error_for(
        cancellation_point(AfterHandler::wait_again, [&](const CriticalSection& critical) {
            Association* notifier = nullptr;
            while (!(notifier =
                         find(critical, [](const Association& one) { return is_mine(one) && one.notified; })))
                if (WaitResult result =
                        alone.block(critical, kernel::WaitReason::interrupt, timeout.deadline);
                    result != WaitResult::woken)
                    return result;
            notifier->notified = false;
            if (line)
                *line = notifier->line;
            if (function)
                *function = notifier->program_function;
            return WaitResult::woken;
        }));
}
