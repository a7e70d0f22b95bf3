// Linux's two descriptors that are read eight bytes at a time: eventfd counts what has been written to it,
// and timerfd counts the periods that have gone by.
#include <string.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>

#include "libposix/files/descriptors.h"
#include "libposix/files/period_timer.h"
#include "libposix/files/sharing.h"
#include "libposix/files/waiting.h"
#include "libposix/libc/files.h"

using namespace posix;
using namespace posix::files;

namespace {

constexpr size_t count_size = sizeof(uint64_t);

class EventCounter final : public OpenFile {
public:
    EventCounter(unsigned count, int flags)
        : OpenFile(O_RDWR | (flags & O_NONBLOCK)), count_(count), one_at_a_time_(flags & EFD_SEMAPHORE) {}

    Result read(char* buffer, size_t size) override {
        CriticalSection critical;
        if (size < count_size || count_ == 0)
            return size < count_size ? -EINVAL : -EAGAIN;
        uint64_t taken = one_at_a_time_ ? 1 : count_;
        memcpy(buffer, &taken, count_size);
        count_ -= taken;
        has_refused_ = false;
        note_receiving(this);
        wake_the_ready(critical);
        return count_size;
    }

    Result write(const char* bytes, size_t size) override {
        uint64_t added = UINT64_MAX;
        if (size >= count_size)
            memcpy(&added, bytes, count_size);
        if (added > most)
            return -EINVAL;
        CriticalSection critical;
        has_refused_ = added > most - count_;
        if (has_refused_)
            return -EAGAIN;
        count_ += added;
        note_sending(this);
        wake_the_ready(critical);
        return count_size;
    }

    int ready(const CriticalSection&) const override {
        return (count_ > 0 ? POLLIN : 0) | (count_ < most && !has_refused_ ? POLLOUT : 0);
    }

private:
    static constexpr uint64_t most = UINT64_MAX - 1;

    uint64_t count_;
    bool one_at_a_time_;
    bool has_refused_ = false; // a writer must wait for the next read
};

class PeriodCounter final : public OpenFile {
public:
    PeriodCounter(bool on_calendar, int flags)
        : OpenFile(O_RDONLY | (flags & O_NONBLOCK)), timer(on_calendar) {}

    Result read(char* buffer, size_t size) override {
        CriticalSection critical;
        if (size < count_size || !timer.has_expired(critical))
            return size < count_size ? -EINVAL : -EAGAIN;
        uint64_t count = timer.take(critical);
        memcpy(buffer, &count, count_size);
        note_receiving(this);
        return count_size;
    }

    int ready(const CriticalSection& critical) const override {
        return timer.has_expired(critical) ? POLLIN : 0;
    }
    bool is_timer() const override { return true; }
    bool is_ticking() const override { return timer.is_armed(); }

    int close() override {
        timer.stop(CriticalSection());
        return 0;
    }

    PeriodTimer timer;
};

int exchange_setting(int descriptor, const itimerspec* setting, bool absolute, itimerspec* old_setting) {
    Use file(descriptor);
    if (!file || !file->is_timer())
        return fail(file ? EINVAL : EBADF);
    PeriodTimer& timer = static_cast<PeriodCounter&>(*file).timer;
    CriticalSection critical;
    itimerspec old = timer.get(critical);
    if (setting) {
        note_sending(&*file);
        timer.set(critical, *setting, absolute);
    }
    if (old_setting)
        *old_setting = old;
    return 0;
}

} // namespace

int eventfd(unsigned count, int flags) {
    if (flags & ~(EFD_CLOEXEC | EFD_NONBLOCK | EFD_SEMAPHORE))
        return fail(EINVAL);
    return reported(add_descriptor(make<EventCounter>(count, flags), flags & EFD_CLOEXEC));
}

int eventfd_read(int descriptor, eventfd_t* value) {
    return read_descriptor(descriptor, value, count_size) == count_size ? 0 : -1;
}

int eventfd_write(int descriptor, eventfd_t value) {
    return write_descriptor(descriptor, &value, count_size) == count_size ? 0 : -1;
}

int timerfd_create(int clock, int flags) {
    bool known = is_timeout_clock(clock) || clock == CLOCK_BOOTTIME;
    if (!known || (flags & ~(TFD_CLOEXEC | TFD_NONBLOCK)))
        return fail(EINVAL);
    return reported(add_descriptor(make<PeriodCounter>(clock == CLOCK_REALTIME, flags), flags & TFD_CLOEXEC));
}

int timerfd_settime(int descriptor, int flags, const itimerspec* setting, itimerspec* old_setting) {
    if (!is_address(setting))
        return fail(EFAULT);
    if ((flags & ~TFD_TIMER_ABSTIME) || !is_length(setting->it_value) || !is_length(setting->it_interval))
        return fail(EINVAL);
    return exchange_setting(descriptor, setting, flags & TFD_TIMER_ABSTIME, old_setting);
}

int timerfd_gettime(int descriptor, itimerspec* setting) {
    return is_address(setting) ? exchange_setting(descriptor, nullptr, false, setting) : fail(EFAULT);
}
