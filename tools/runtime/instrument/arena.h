// Memory for the detector and the explorer, apart from the program's heap. Interrupts must not intervene.
#pragma once

#include <limits.h>

#include "kernel/thread.h"

namespace observe::arena {

constexpr size_t largest_reusable = 8192;

// Takes `size` bytes of the machine's memory, in whole pages.
char* take_pages(size_t size);

void initialise(size_t size);

// The memory is zeroed. A size is a multiple of 4.
void* allocate(size_t size);
void release(void* memory, size_t size); // of at most `largest_reusable`

// Set when only a reserve is left, which is enough to finish an operation and to start more threads.
extern bool exhausted;

// A record for each thread, which is all zeroes when it is first asked for.
template <class Record> class PerThread {
public:
    Record& operator[](const kernel::Thread& thread) {
        Record*& record = records_[thread.number % PTHREAD_THREADS_MAX];
        if (!record)
            record = static_cast<Record*>(allocate(sizeof(Record)));
        return *record;
    }

private:
    Record* records_[PTHREAD_THREADS_MAX];
};

} // namespace observe::arena
