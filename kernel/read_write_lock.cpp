#include "kernel/read_write_lock.h"

#include "kernel/scheduler.h"

namespace kernel {

bool ReadWriteLock::may_be_reading(const Thread& thread) const {
    const auto& held = thread.read_write_lock;
    return held.reads > 0 && readers_ > 0 && (held.read == this || !held.read);
}

bool ReadWriteLock::may_read(const Thread& reader) const {
    if (writer_)
        return false;
    const Thread* rival = waiting_writers_.first();
    if (!rival || more_urgent(reader, *rival))
        return true;
    // A writer waits for the readers that there are, so one of them that waited for the writer would wait for
    // ever.
    return !prefer_writers_ && (rival->effective.priority == Priority::time_shared || may_be_reading(reader));
}

void ReadWriteLock::grant(Thread& thread, Access access) {
    event(Event::rwlock_locked, thread, this, access == Access::write);
    if (access == Access::write) {
        writer_ = &thread;
        return;
    }
    ++readers_;
    auto& held = thread.read_write_lock;
    held.read = held.reads == 0 || held.read == this ? this : nullptr;
    ++held.reads;
}

bool ReadWriteLock::try_lock(const CriticalSection&, Access access) {
    Thread& self = scheduler::current();
    bool available = access == Access::read ? may_read(self) : !writer_ && readers_ == 0;
    if (available)
        grant(self, access);
    return available;
}

WaitResult ReadWriteLock::lock(const CriticalSection& critical, Access access, const Deadline& deadline) {
    if (try_lock(critical, access))
        return WaitResult::woken;
    Thread& self = scheduler::current();
    self.read_write_lock.wanted = this;
    WaitResult result = access == Access::read
                            ? waiting_readers_.block(critical, WaitReason::read_lock, deadline)
                            : waiting_writers_.block(critical, WaitReason::write_lock, deadline);
    self.read_write_lock.wanted = nullptr;
    // Readers may have been waiting only for the sake of a writer that has now given up.
    if (result != WaitResult::woken) {
        admit_waiters(critical);
        scheduler::reschedule(critical);
    }
    return result;
}

void ReadWriteLock::unlock(const CriticalSection& critical) {
    event(Event::rwlock_unlocked, scheduler::current(), this, writer_ != nullptr);
    if (writer_) {
        writer_ = nullptr;
    } else {
        if (may_be_reading(scheduler::current()))
            --scheduler::current().read_write_lock.reads;
        --readers_;
    }
    admit_waiters(critical);
    scheduler::reschedule(critical);
}

void ReadWriteLock::admit_readers(const CriticalSection& critical) {
    while (!waiting_readers_.empty() && may_read(*waiting_readers_.first())) {
        grant(*waiting_readers_.first(), Access::read);
        waiting_readers_.wake(critical, *waiting_readers_.first());
    }
}

void ReadWriteLock::admit_waiters(const CriticalSection& critical) {
    admit_readers(critical);
    if (!writer_ && readers_ == 0 && !waiting_writers_.empty()) {
        grant(*waiting_writers_.first(), Access::write);
        waiting_writers_.wake(critical, *writer_);
    }
}

} // namespace kernel
