// Threads that wait for each other in a circle, while the rest of the program goes on or ends.
//
// A semaphore or a condition has no owner, so who is waited for is learnt from how the runs so far have used
// it (habits.h). That is a guess, and so it takes three runs to report a circle:
//
//   1. As a run ends, or cancels a thread, it names its suspects: threads that wait only for each other.
//   2. A probe follows the same schedule, but keeps the program from ending. If any suspect ever gets
//      further, they are all acquitted.
//   3. The story and the replay end as soon as all of the suspects are waiting.
//
// A program that is stuck in every schedule never shows who was to post. So if a run leaves a thread waiting
// on a semaphore that nobody has ever posted, one more run *supposes* that it has a unit, and sees who posts
// it then. Nothing else is concluded from that run.
#pragma once

#include "tools/runtime/explore/threads.h"

namespace observe::explore::circles {

void begin_thread(const kernel::Thread&);

// The run ends, with status 0. A probe's caller never returns.
void before_end();
void before_cancelling(unsigned thread);

// Whether the plan has suspects. If so, these two must be called.
extern bool has_suspects;
void before_operation();
void conclude_if_all_wait(); // before a call, and when a thread has blocked

} // namespace observe::explore::circles
