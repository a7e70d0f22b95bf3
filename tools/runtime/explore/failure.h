// A failing schedule. It is made as simple as it can be, so that its story shows only what matters.
#pragma once

#include "tools/runtime/explore/search.h"

namespace observe::explore {

// There is room for one at a time: the schedule is SearchMemory's `failing`.
class Failure {
public:
    Failure(const Run& failed, SearchMemory&);

    void shrink();
    unsigned preemptions() const;

    // Sends the host the schedule and its story, and stops the machine.
    [[noreturn]] void tell();

private:
    bool has_effort_left() const;
    bool try_without(unsigned start, unsigned end);
    bool fails_alike(const Schedule&, bool tells_story);

    const Run& failed_;
    SearchMemory& memory_;
    uint64_t effort_ = 0;
    unsigned runs_ = 0;
};

} // namespace observe::explore
