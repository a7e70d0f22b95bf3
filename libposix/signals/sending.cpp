// The calls that send a signal.
#include <limits.h>

#include "libposix/defaults.h"
#include "libposix/errors.h"
#include "libposix/ids.h"
#include "libposix/signals/delivery.h"

using namespace posix;

namespace {

// Not from malloc, because handlers may send signals.
constinit QueuedSignal pool[SIGQUEUE_MAX];
unsigned never_used;
constinit kernel::List<QueuedSignal, &QueuedSignal::link> returned;

QueuedSignal* take_from_pool(const CriticalSection&) {
    QueuedSignal* details = returned.first();
    if (details)
        returned.remove(*details);
    else if (never_used < SIGQUEUE_MAX)
        details = &pool[never_used++];
    return details;
}

// Real-time signals queue. Any other is pending or it is not.
int queue(const CriticalSection& critical, Pthread* target, int signal, int code, sigval value) {
    const PendingSignals& pending = target ? target->signals.pending : signals::of_process;
    QueuedSignal* details = nullptr;
    if (signal >= SIGRTMIN || (code == SI_QUEUE && !(pending.set() & bit_of(signal)))) {
        details = take_from_pool(critical);
        if (!details && code == SI_QUEUE)
            return EAGAIN;
    }
    if (details) {
        *details = {};
        details->info.si_signo = signal;
        details->info.si_code = code;
        details->info.si_pid = process_id;
        details->info.si_value = value;
        details->when_taken = [](const CriticalSection&, QueuedSignal& used, bool) {
            returned.push_back(used);
        };
    }
    signals::send(critical, target, signal, details);
    kernel::scheduler::reschedule(critical);
    return 0;
}

// `thread` is null for the process. Signal 0 only checks that there is such a receiver.
int send(const pthread_t* thread, int signal, int code, sigval value) {
    if (signal != 0 && !is_signal(signal))
        return EINVAL;
    int error = 0;
    {
        CriticalSection critical;
        Pthread* target = thread ? find_thread(critical, *thread) : nullptr;
        if (thread && !target)
            return ESRCH;
        if (signal != 0 && (!target || target->state != kernel::ThreadState::ended))
            error = queue(critical, target, signal, code, value);
    }
    if (!kernel::scheduler::in_interrupt)
        kernel::alerts::take();
    return error;
}

bool includes_this_process(pid_t process) {
    return process == process_id || process == -process_id || process == 0 || process == -1;
}

} // namespace

int pthread_kill(pthread_t thread, int signal) { return send(&thread, signal, SI_USER, {}); }

int pthread_sigqueue(pthread_t thread, int signal, sigval value) {
    return send(&thread, signal, SI_QUEUE, value);
}

int raise(int signal) { return through_errno(pthread_kill(pthread_self(), signal)); }

int kill(pid_t process, int signal) {
    return through_errno(includes_this_process(process) ? send(nullptr, signal, SI_USER, {}) : ESRCH);
}

int killpg(pid_t group, int signal) {
    return through_errno(group == 0 || group == process_id ? send(nullptr, signal, SI_USER, {})
                         : group < 0                       ? EINVAL
                                                           : ESRCH);
}

int sigqueue(pid_t process, int signal, sigval value) {
    bool is_this_process = process == process_id || defaults.marte; // MaRTE has no process ids
    return through_errno(is_this_process ? send(nullptr, signal, SI_QUEUE, value) : ESRCH);
}
