// The numbers by which Linux knows a process and its threads.
#pragma once

#include <pthread.h>
#include <sys/types.h>

namespace posix {

// Also the id of the main thread. The other threads' ids follow on from it.
constexpr pid_t process_id = 1000;

constexpr pid_t linux_id_of(pthread_t thread) { return process_id + pid_t(thread) - 1; }

// 0 if the id is too low to be a thread's.
constexpr pthread_t thread_with_linux_id(pid_t id) { return id >= process_id ? id - process_id + 1 : 0; }

} // namespace posix
