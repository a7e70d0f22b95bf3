// Data that belongs to one thread and is destroyed when it ends.
#pragma once

namespace posix {

struct Pthread;

// For a thread that will never run. No destructor is called.
void forget_key_values(Pthread&);

// For the calling thread.
void run_thread_local_destructors(); // of C++'s thread_local objects
void run_key_destructors();

} // namespace posix
