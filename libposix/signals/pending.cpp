#include "libposix/signals/pending.h"

#include "libposix/ids.h"

using kernel::CriticalSection;

namespace posix {

void PendingSignals::add(const CriticalSection&, int signal, QueuedSignal* details) {
    set_ |= bit_of(signal);
    if (details) {
        details->queue = this;
        queue_.push_back(*details);
    }
}

QueuedSignal* PendingSignals::oldest(int signal) const {
    for (QueuedSignal& queued : queue_)
        if (queued.info.si_signo == signal)
            return &queued;
    return nullptr;
}

siginfo_t PendingSignals::take(const CriticalSection& critical, int signal, bool discard) {
    if (QueuedSignal* queued = oldest(signal)) {
        withdraw(critical, *queued);
        queued->taken(critical, discard);
        return queued->info;
    }
    set_ &= ~bit_of(signal);
    siginfo_t info = {};
    info.si_signo = signal;
    info.si_code = SI_USER;
    info.si_pid = process_id;
    return info;
}

void PendingSignals::discard(const CriticalSection& critical, sigset_t signals) {
    while (set_ & signals)
        take(critical, first_signal(set_ & signals), true);
}

void PendingSignals::withdraw(const CriticalSection&, QueuedSignal& queued) {
    queue_.remove(queued);
    queued.queue = nullptr;
    if (!oldest(queued.info.si_signo))
        set_ &= ~bit_of(queued.info.si_signo);
}

} // namespace posix
