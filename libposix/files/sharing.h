// Threads can share data through a file or a pipe, as they can through a variable. These calls do nothing,
// but tools/runtime/instrument/files.cpp takes them over for the explorer and the race detector.
#pragma once

namespace posix::files {

// The thread is about to do something that another could notice.
void before_use(const char* call);

// What a thread did before it sent something through a channel comes before what the receiver does
// afterwards.
void note_sending(const void* channel);
void note_receiving(const void* channel);

} // namespace posix::files
