// `explore --by-hand`, in which the user chooses who runs.
//
// The host boots the machine afresh for each choice, with all of the picks so far, and so undoing is free.
// The run follows them, tells the host what could happen next, and ends.
#pragma once

#include "tools/runtime/instrument/access.h"

namespace observe::explore::hand {

extern bool is_playing;

// The picks are an action and a target each.
void take_over(const char* picks);

// There is no search to learn which accesses race, so this is whether it could.
bool is_shared(const Access&);

// However the run ends: sends the story, the variables and the schedule.
void finish();

} // namespace observe::explore::hand
