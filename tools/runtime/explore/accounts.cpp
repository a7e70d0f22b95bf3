#include "tools/runtime/explore/accounts.h"

#include "tools/runtime/explore/run.h"
#include "tools/runtime/explore/threads.h"
#include "tools/runtime/explore/time.h"
#include "tools/runtime/explore/writes.h"

uint32_t blocks_run;
uintptr_t last_block;
uintptr_t ending_frame;

namespace observe::explore {
namespace {

bool used_library;

} // namespace

void note_library_lock() {
    used_library = true;
    run->effort += effort_per_call;
}

void work(int64_t nanoseconds) {
    time::work(nanoseconds);
    running->slice_used += nanoseconds;
}

void catch_up() {
    writes::settle();
    if (blocks_run > 0) {
        running->offered_at = 0;
        running->announced_stream = false;
    }
    work(blocks_run * time::per_block + (used_library ? time::per_library_call : 0));
    unsigned effort = blocks_run;
    blocks_run = 0;
    used_library = false;
    spend(effort);
}

} // namespace observe::explore
