// Threads in order of urgency, and first come, first served among equals.
#pragma once

#include "kernel/thread.h"

namespace kernel {

template <Link<Thread> Thread::*link> class ThreadQueue : public List<Thread, link> {
public:
    void add_behind_equals(Thread& thread) {
        // The search below starts from the tail. A thread that beats them all is spared it.
        if (this->empty() || thread.effective.outranks(this->first()->effective))
            return this->push_front(thread);
        Thread* ahead = this->last();
        while (ahead && more_urgent(thread, *ahead))
            ahead = this->before(*ahead);
        insert(ahead, thread);
    }

    void add_ahead_of_equals(Thread& thread) {
        Thread* ahead = nullptr;
        for (Thread* other = this->first(); other && more_urgent(*other, thread); other = this->after(*other))
            ahead = other;
        insert(ahead, thread);
    }

private:
    void insert(Thread* ahead, Thread& thread) {
        if (ahead)
            this->insert_after(*ahead, thread);
        else
            this->push_front(thread);
    }
};

} // namespace kernel
