// The table that finds a thread by its pthread_t.
#include "libposix/threads/pthread.h"

#include <limits.h>

using kernel::CriticalSection;

namespace posix {
namespace {

// Threads are numbered from 1, and a thread sits at its number's remainder. A number is not used again for a
// thousand million threads, so a stale pthread_t is caught.
Pthread* table[PTHREAD_THREADS_MAX];
constexpr unsigned highest_number = (1 << 30) - 2;
unsigned last_number;
unsigned enrolled;

} // namespace

bool enrol(const CriticalSection&, Pthread& thread) {
    if (enrolled == PTHREAD_THREADS_MAX)
        return false;
    do
        last_number = last_number == highest_number ? 1 : last_number + 1;
    while (table[last_number % PTHREAD_THREADS_MAX]);
    thread.number = last_number;
    table[last_number % PTHREAD_THREADS_MAX] = &thread;
    ++enrolled;
    return true;
}

void strike_off(const CriticalSection&, Pthread& thread) {
    table[thread.number % PTHREAD_THREADS_MAX] = nullptr;
    --enrolled;
}

Pthread* find_thread(const CriticalSection&, pthread_t id) {
    Pthread* thread = table[id % PTHREAD_THREADS_MAX];
    return thread && thread->number == id ? thread : nullptr;
}

Pthread* find_live_thread(const CriticalSection& critical, pthread_t id) {
    Pthread* thread = find_thread(critical, id);
    return thread && thread->state != kernel::ThreadState::ended ? thread : nullptr;
}

} // namespace posix
