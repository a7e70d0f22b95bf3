// Translates POSIX's policies and parameters to the kernel's, and back.
#pragma once

#include "libposix/threads/pthread.h"

namespace posix {

// The bits of a pthread_attr_t's __scheduling_given: which calls the program has made on it.
constexpr unsigned short given_policy_or_priority = 1;
constexpr unsigned short given_inheritance = 2;
constexpr unsigned short given_deadline = 4;
constexpr unsigned short given_process_scope = 0x100;

bool is_policy(int policy);

// Whatever takes a policy from the program calls this, before any of the functions below sees it.
void prepare_for(int policy);
bool suits(int policy, const sched_param&);

// Returns the policy, and fills in the parameters.
int scheduling_of(const kernel::CriticalSection&, const Pthread&, sched_param&);

// The parameters must suit the policy. Does not reschedule.
void apply_scheduling(const kernel::CriticalSection&, Pthread&, int policy, const sched_param&);

// For pthread_create: first 0 or an error, and then the new thread's scheduling.
int check_scheduling(const pthread_attr_t&);
void apply_attributes(const kernel::CriticalSection&, Pthread&, const pthread_attr_t&);

// The thread that a process id means, as on Linux: 0 is the caller, and getpid() is the main thread.
pthread_t thread_of_process(pid_t);

} // namespace posix
