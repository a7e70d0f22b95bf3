#include "libposix/signals/delivery.h"

#include "kernel/report/ending.h"
#include "libposix/faults.h"
#include "libposix/libc/locks.h"
#include "libposix/misuse/handlers.h"

namespace posix::signals {

struct sigaction actions[NSIG];
constinit PendingSignals of_process;

namespace {

constexpr sigset_t ignored_by_default = bit_of(SIGCHLD) | bit_of(SIGCONT) | bit_of(SIGURG) | bit_of(SIGWINCH);

bool has_handler(int signal) {
    return actions[signal].sa_handler != SIG_DFL && actions[signal].sa_handler != SIG_IGN;
}
bool awaits(const Pthread& thread, int signal) { return thread.signals.awaited & bit_of(signal); }
bool accepts(const Pthread& thread, int signal) { return !(thread.signals.blocked & bit_of(signal)); }

// The most urgent thread that waits for it in sigwait, or else the oldest that has not blocked it.
Pthread* choose_receiver(int signal) {
    Pthread* waiting = nullptr;
    Pthread* accepting = nullptr;
    for (kernel::Thread& candidate : kernel::all_threads) {
        auto& thread = static_cast<Pthread&>(candidate);
        if (awaits(thread, signal) && (!waiting || more_urgent(thread, *waiting)))
            waiting = &thread;
        if (!accepting && accepts(thread, signal))
            accepting = &thread;
    }
    return waiting ? waiting : accepting;
}

void tell(const CriticalSection& critical, Pthread& thread, int signal) {
    if (awaits(thread, signal)) {
        thread.signals.awaited = 0; // it takes one signal, so the next must look for another thread
        if (thread.state == kernel::ThreadState::blocked)
            thread.waiting_in->wake(critical, thread);
    } else if (accepts(thread, signal)) {
        // The process ends now, even if the receiver is a thread that would never get to run.
        if (!has_handler(signal) && !is_ignored(signal))
            observe::end_by_signal(signal);
        misuse::note_signal(critical, thread);
        kernel::alerts::raise(critical, thread);
    }
}

// Finds receivers again, for when the thread that was chosen may no longer take them.
void redirect(const CriticalSection& critical, sigset_t signals) {
    for (signals &= of_process.set(); signals; signals &= signals - 1)
        if (Pthread* receiver = choose_receiver(first_signal(signals)))
            tell(critical, *receiver, first_signal(signals));
}

struct Call {
    struct sigaction action;
    siginfo_t info;
};

void call_handler(void* argument) {
    auto& [action, info] = *static_cast<Call*>(argument);
    misuse::RunningHandler running(info.si_signo);
    if (action.sa_flags & SA_SIGINFO)
        action.sa_sigaction(info.si_signo, &info, nullptr);
    else
        action.sa_handler(info.si_signo);
}

// Takes the next signal that has a handler, and sets the mask for that handler. False if there is none.
bool begin_handler(Pthread& thread, Call& call) {
    CriticalSection critical;
    do {
        if (!take(critical, ~thread.signals.blocked, call.info))
            return false;
    } while (is_ignored(call.info.si_signo));

    int signal = call.info.si_signo;
    if (!has_handler(signal))
        observe::end_by_signal(signal);
    call.action = actions[signal];
    if (call.action.sa_flags & SA_RESETHAND) {
        actions[signal].sa_handler = SIG_DFL;
        actions[signal].sa_flags &= ~SA_SIGINFO;
    }
    kernel::event(kernel::Event::signal_handled, thread, nullptr, signal);
    sigset_t itself = call.action.sa_flags & SA_NODEFER ? 0 : bit_of(signal);
    thread.signals.blocked |= (call.action.sa_mask | itself) & ~unblockable;
    return true;
}

void run_handlers() {
    Pthread& thread = self();
    const sigset_t mask = thread.signals.blocked;
    Call call;
    while (begin_handler(thread, call)) {
        Caught before = thread.signals.caught;
        const kernel::Stack& alternate = thread.signals.alternate_stack;
        if ((call.action.sa_flags & SA_ONSTACK) && alternate.bottom && !alternate.contains(&call))
            machine::call_on_stack(call_handler, &call, alternate.top());
        else
            call_handler(&call);

        CriticalSection critical;
        bool restart = (call.action.sa_flags & SA_RESTART) && before != Caught::handler;
        thread.signals.caught = restart ? Caught::restarting_handler : Caught::handler;
        thread.signals.blocked = mask;
    }
}

void release(const CriticalSection& critical, Pthread& ending) {
    ending.signals.pending.discard(critical, ~sigset_t{0});
    redirect(critical, ~sigset_t{0});
    kernel::scheduler::reschedule(critical);
}

// A program that sends no signal has none of this file in its image.
void plug_in() {
    deliver_signals = run_handlers;
    release_signals = release;
    kernel::alerts::set_handler(on_alert);
}

bool handle_fault(const machine::Fault& fault, int signal, int code) {
    Pthread& thread = self();
    bool overflow = fault.kind == machine::FaultKind::stack_overflow;
    bool has_other_stack = (actions[signal].sa_flags & SA_ONSTACK) && thread.signals.alternate_stack.bottom;
    if (!has_handler(signal) || !accepts(thread, signal) || (overflow && !has_other_stack))
        return false;

    CriticalSection critical;
    QueuedSignal details;
    details.info.si_signo = signal;
    details.info.si_code = code;
    details.info.si_addr = reinterpret_cast<void*>(fault.address);
    thread.signals.pending.add(critical, signal, &details);
    AlertsAllowed even_in_library;
    machine::run_with_interrupts(run_handlers);
    return !overflow; // there is no going back to a stack that is full
}

void raise_abort() {
    {
        CriticalSection critical;
        self().signals.blocked &= ~bit_of(SIGABRT);
        send(critical, &self(), SIGABRT);
    }
    kernel::alerts::take();
}

} // namespace

bool is_ignored(int signal) {
    auto* handler = actions[signal].sa_handler;
    return handler == SIG_IGN || (handler == SIG_DFL && (ignored_by_default & bit_of(signal)));
}

void send(const CriticalSection& critical, Pthread* target, int signal, QueuedSignal* details) {
    plug_in();
    Pthread* receiver = target ? target : choose_receiver(signal);
    // A blocked signal stays pending even if it is ignored, as its action may change before it is unblocked.
    if (receiver && is_ignored(signal) && accepts(*receiver, signal) && !awaits(*receiver, signal)) {
        if (details)
            details->taken(critical, true);
        return;
    }
    (target ? target->signals.pending : of_process).add(critical, signal, details);
    if (receiver)
        tell(critical, *receiver, signal);
}

void set_mask(const CriticalSection& critical, sigset_t mask) {
    Pthread& thread = self();
    sigset_t newly_blocked = mask & ~thread.signals.blocked;
    thread.signals.blocked = mask & ~unblockable;
    if ((thread.signals.pending.set() | of_process.set()) & ~thread.signals.blocked)
        kernel::alerts::raise(critical, thread);
    redirect(critical, newly_blocked);
    kernel::scheduler::reschedule(critical);
}

bool take(const CriticalSection& critical, sigset_t wanted, siginfo_t& info) {
    PendingSignals& own = self().signals.pending;
    sigset_t candidates = (own.set() | of_process.set()) & wanted;
    if (!candidates)
        return false;
    int signal = first_signal(candidates);
    info = (own.set() & bit_of(signal) ? own : of_process).take(critical, signal);
    // This thread may have been woken for another of them.
    redirect(critical, wanted & self().signals.blocked);
    kernel::scheduler::reschedule(critical);
    return true;
}

void catch_faults() {
    catch_fault = handle_fault;
    catch_abort = raise_abort;
}

} // namespace posix::signals
