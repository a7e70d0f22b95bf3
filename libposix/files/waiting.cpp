// A thread can be in only one wait queue, yet poll() waits for many things. So each waiter has a queue of its
// own, and a list of what it waits for. After a change, only those are woken that can go on.
#include "libposix/files/waiting.h"

#include <alloca.h>
#include <sys/select.h>
#include <unistd.h>

#include "libposix/console.h"
#include "libposix/files/descriptors.h"
#include "libposix/files/limits.h"
#include "libposix/files/sharing.h"
#include "libposix/libc/locks.h"
#include "libposix/libc/streams.h"
#include "libposix/time/clocks.h"

namespace posix::files {
namespace {

using kernel::WaitReason;

struct Waiter {
    pollfd* wishes;
    size_t count;
    WaitReason reason = WaitReason::sleep;
    unsigned keys_seen = 0;
    kernel::WaitQueue queue = {};
    kernel::Link<Waiter> link = {};
};

constinit kernel::List<Waiter, &Waiter::link> waiters;
unsigned keys; // how many times the keyboard has interrupted

// Fills in what each descriptor is ready for, and counts those that are.
int count_ready(const CriticalSection& critical, const Waiter& waiter) {
    int ready = 0;
    for (pollfd* wish = waiter.wishes; wish != waiter.wishes + waiter.count; ++wish) {
        const OpenFile* file = find(critical, wish->fd);
        int events = file ? file->ready(critical) : wish->fd < 0 ? 0 : POLLNVAL;
        events |= (events & POLLIN ? POLLRDNORM : 0) | (events & POLLOUT ? POLLWRNORM : 0);
        wish->revents = short(events & (wish->events | POLLERR | POLLHUP | POLLNVAL));
        ready += wish->revents != 0;
    }
    return ready;
}

// A key need not complete a line. Only the waiter can find out, because it must echo the key.
bool has_news(const CriticalSection& critical, const Waiter& waiter) {
    return count_ready(critical, waiter) > 0 ||
           (waiter.reason == WaitReason::input && waiter.keys_seen != keys);
}

void on_key(const CriticalSection& critical) {
    ++keys;
    wake_the_ready(critical);
}

WaitReason reason_for(const CriticalSection& critical, const Waiter& waiter) {
    WaitReason reason = WaitReason::sleep;
    for (const pollfd* wish = waiter.wishes; wish != waiter.wishes + waiter.count; ++wish) {
        const OpenFile* file = find(critical, wish->fd);
        bool reads = wish->events & (POLLIN | POLLRDNORM);
        if (file && reads && file->standard_stream() == STDIN_FILENO)
            return WaitReason::input;
        if (file && !file->is_ticking())
            reason = reads ? WaitReason::readable : WaitReason::writable;
    }
    return reason;
}

WaitResult block(Waiter& waiter, const kernel::Deadline& deadline, AfterHandler after_handler) {
    return cancellation_point(after_handler, [&](const CriticalSection& critical) {
        if (has_news(critical, waiter))
            return WaitResult::woken;
        waiters.push_back(waiter);
        WaitResult result = waiter.reason == WaitReason::input
                                ? console::block_for_key(critical, waiter.queue, deadline)
                                : waiter.queue.block(critical, waiter.reason, deadline);
        waiters.remove(waiter);
        return result;
    });
}

// Returns how many are ready.
Result wait_for_any(pollfd* wishes, size_t count, const kernel::Deadline& deadline,
                    AfterHandler after_handler) {
    Waiter waiter = {wishes, count};
    waiter.reason = reason_for(CriticalSection(), waiter);
    while (true) {
        if (waiter.reason == WaitReason::input) {
            console::on_key = on_key;
            waiter.keys_seen = keys;
            (void)console::wait_for_input(Timeout::at_once(0).deadline, after_handler);
        }
        WaitResult result = block(waiter, deadline, after_handler);
        if (result == WaitResult::interrupted)
            return -EINTR;
        if (int ready = count_ready(CriticalSection(), waiter); ready > 0 || result == WaitResult::timed_out)
            return ready;
    }
}

kernel::Deadline after(kernel::Duration delay) {
    return kernel::monotonic_clock.after(CriticalSection(), delay);
}

// The three sets of select(), and what poll() calls them.
struct Set {
    fd_set* members;
    short wish, answers;

    bool has(int descriptor) const { return members && FD_ISSET(descriptor, members); }
};

} // namespace

bool wait_until_ready(int descriptor, short event) {
    pollfd wish = {descriptor, event, 0};
    Result result = 0;
    // A thread that is cancelled here may be inside fgets or the like, and must give its stream back.
    AlertsAllowed while_waiting;
    pthread_cleanup_push([](void*) { streams::release_all(); }, nullptr);
    result = wait_for_any(&wish, 1, kernel::never, AfterHandler::wait_again_if_restarting);
    pthread_cleanup_pop(false);
    return result > 0;
}

void wake_the_ready(const CriticalSection& critical) {
    for (Waiter& waiter : waiters)
        if (!waiter.queue.empty() && has_news(critical, waiter))
            waiter.queue.wake_all(critical);
    kernel::scheduler::reschedule(critical);
}

} // namespace posix::files

using namespace posix;
using namespace posix::files;

int poll(pollfd* wishes, nfds_t count, int milliseconds) {
    if (count > most_descriptors)
        return fail(EINVAL);
    if (count > 0 && !is_address(wishes))
        return fail(EFAULT);
    before_use("poll");
    kernel::Deadline deadline = milliseconds < 0 ? kernel::never : after(kernel::milliseconds(milliseconds));
    return reported(wait_for_any(wishes, count, deadline, AfterHandler::give_up));
}

// With no descriptors it is a sleep.
int select(int count, fd_set* readable, fd_set* writable, fd_set* exceptional, timeval* limit) {
    if (count < 0 || count > FD_SETSIZE || (limit && !is_length(to_timespec(*limit))))
        return fail(EINVAL);
    const Set sets[] = {{readable, POLLIN, POLLIN | POLLHUP | POLLERR},
                        {writable, POLLOUT, POLLOUT | POLLERR},
                        {exceptional, POLLPRI, POLLPRI}};
    auto* wishes = static_cast<pollfd*>(alloca(count * sizeof(pollfd)));
    size_t wish_count = 0;
    for (int descriptor = 0; descriptor < count; ++descriptor) {
        int events = 0;
        for (const Set& set : sets)
            events |= set.has(descriptor) ? set.wish : 0;
        if (events && !find(CriticalSection(), descriptor))
            return fail(EBADF);
        if (events)
            wishes[wish_count++] = {descriptor, short(events), 0};
    }

    kernel::Deadline deadline = limit ? after(to_duration(to_timespec(*limit))) : kernel::never;
    if (Result result = wait_for_any(wishes, wish_count, deadline, AfterHandler::give_up); result < 0)
        return reported(result);

    int ready = 0;
    for (const pollfd* wish = wishes; wish != wishes + wish_count; ++wish) {
        for (const Set& set : sets) {
            if (set.has(wish->fd) && (wish->revents & (set.answers | POLLNVAL)))
                ++ready;
            else if (set.members)
                FD_CLR(wish->fd, set.members);
        }
    }
    return ready;
}
