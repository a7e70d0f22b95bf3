// The C library's streams, at the start and at the end.
#pragma once

#include <stdio.h>

namespace posix::streams {

void initialise();
void flush_at_exit();

// Unlocks every stream that the caller has locked, for a thread that is cancelled inside the library.
void release_all();

// Calls a function for each stream but the standard three. Null until the program opens one.
extern void (*for_each_opened)(void (*action)(FILE&));

} // namespace posix::streams
