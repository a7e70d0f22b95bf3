// A thread's memory is two blocks, which come from malloc unless the stack has the usual size:
//
//     [ guard | stack ]        [ thread-local variables | Pthread ]
//
// A thread cannot free the stack that it is running on. So it leaves its blocks as the spares, which the next
// thread to be created takes over, or the next one to end frees. That makes creating a thread cheap, too.
#pragma once

#include "libposix/threads/pthread.h"

namespace posix {

// One page to stop the thread, and one below it so that the CPU cannot push the fault's frame either.
constexpr size_t least_guard_size = 2 * machine::page_size;

// As on Linux. Every stack is real memory, so when the machine's room for these is used up, a thread that has
// not asked for a size gets a small stack from malloc. A thousand of those fit by default.
constexpr size_t usual_stack_size = 8 * 1024 * 1024;
constexpr size_t small_stack_size = 256 * 1024;

// For main and the idle thread, which are made before there is a malloc.
Pthread& make_permanent_thread(kernel::Stack);

// Null if there is not enough memory.
Pthread* allocate_thread(const pthread_attr_t&);

// For a thread that has ended, or never started.
void free_thread(Pthread&);

// For a thread that will end in this critical section. If it cannot, the spares must be freed first.
bool can_bequeath_memory(const kernel::CriticalSection&, const Pthread&);
void bequeath_memory(const kernel::CriticalSection&, Pthread&);
void free_spare_memory();

} // namespace posix
