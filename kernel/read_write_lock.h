// A lock for many readers or one writer. It is handed straight to the waiters, most urgent first, and to
// a writer ahead of the readers of its own priority.
//
// There are two exceptions, unless `prefer_writers`. A thread that has a read lock can always take another.
// And as on Linux, readers go ahead of a time-shared writer.
#pragma once

#include "kernel/wait_queue.h"

namespace kernel {

// All zeroes is a free lock.
class ReadWriteLock {
public:
    enum class Access : uint8_t { read, write };

    constexpr explicit ReadWriteLock(bool prefer_writers = false) : prefer_writers_(prefer_writers) {}

    const Thread* writer() const { return writer_; }
    unsigned readers() const { return readers_; }
    bool has_waiters() const { return !waiting_readers_.empty() || !waiting_writers_.empty(); }

    [[nodiscard]] bool try_lock(const CriticalSection&, Access);

    // `woken` means that the caller has the lock. May block, so not for interrupt handlers.
    WaitResult lock(const CriticalSection&, Access, const Deadline&);

    // The caller must be the writer, or one of the readers.
    void unlock(const CriticalSection&);

    // For when a waiter's urgency has changed, which may put readers ahead of the writers. Does not
    // reschedule.
    void admit_readers(const CriticalSection&);

private:
    bool may_be_reading(const Thread&) const;
    bool may_read(const Thread&) const;
    void grant(Thread&, Access);
    void admit_waiters(const CriticalSection&);

    WaitQueue waiting_readers_;
    WaitQueue waiting_writers_;
    Thread* writer_ = nullptr;
    unsigned readers_ = 0;
    bool prefer_writers_;
};

} // namespace kernel
