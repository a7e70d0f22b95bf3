// How a timer or a message queue tells the program: what a struct sigevent asks for.
//
// An interrupt handler cannot create a thread, so SIGEV_THREAD goes through a thread of our own, which is
// started when first needed and runs at the highest priority.
#pragma once

#include <pthread.h>

#include "libposix/signals/pending.h"

namespace posix {

class Notification : public QueuedSignal {
public:
    // Returns 0 or an error number. `code` is for si_code. May block, unless it is for a signal.
    int configure(const sigevent&, int code);

    bool is_silent() const { return kind_ == SIGEV_NONE; }

    // Does nothing if the last one has not been taken yet. Does not reschedule.
    void send(const kernel::CriticalSection&);
    void withdraw(const kernel::CriticalSection&);

private:
    static void* start_threads(void*);
    static int start_starter();

    int kind_ = SIGEV_NONE;
    pthread_t receiver_ = 0; // of a signal, which is otherwise for the process
    bool awaiting_thread_ = false;
    void (*function_)(sigval) = nullptr;
    pthread_attr_t attributes_ = {};
};

} // namespace posix
