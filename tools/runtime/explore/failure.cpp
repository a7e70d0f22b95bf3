#include "tools/runtime/explore/failure.h"

#include "kernel/report/record.h"

namespace observe::explore {
namespace {

unsigned preemptions_in(const Schedule& schedule) {
    unsigned count = 0;
    for (const Decision& decision : schedule)
        count += decision.preempts;
    return count;
}

bool is_simpler(const Schedule& a, const Schedule& b) {
    return preemptions_in(a) != preemptions_in(b) ? preemptions_in(a) < preemptions_in(b) : a.count < b.count;
}

} // namespace

Failure::Failure(const Run& failed, SearchMemory& memory) : failed_(failed), memory_(memory) {
    memory.failing.copy_from(failed.taken);
}

unsigned Failure::preemptions() const { return preemptions_in(memory_.failing); }

void Failure::shrink() {
    const Schedule& failing = memory_.failing;
    // A schedule that preempts all the time has often done its harm in the first few.
    for (unsigned kept = 2; kept < failing.count / 2 && has_effort_left(); kept *= 4)
        try_without(kept, failing.count);

    // Leaves out halves, then quarters, and so on down to single decisions, until none can go.
    for (unsigned length = (failing.count + 1) / 2; length > 0 && has_effort_left();) {
        bool shrank = false;
        for (unsigned end = failing.count; end > 0 && has_effort_left();) {
            unsigned start = end > length ? end - length : 0;
            shrank |= try_without(start, end);
            end = start < failing.count ? start : failing.count;
        }
        if (length > 1 || !shrank)
            length /= 2;
    }
}

void Failure::tell() {
    kernel::CriticalSection critical;
    {
        Record record(critical, "schedule");
        record.number("status", failed_.status).number("preemptions", preemptions());
        record.number("effort", failed_.effort_limit);
        for (const Decision& decision : memory_.failing)
            record.number("thread", decision.thread)
                .number("position", decision.position)
                .number("target", decision.target)
                .number("action", unsigned(decision.action));
    }
    fails_alike(memory_.failing, true);
    { Record record(critical, "told"); }
    machine::power_off(0);
}

bool Failure::has_effort_left() const { return effort_ < 5'000'000 || runs_ < 2; }

bool Failure::try_without(unsigned start, unsigned end) {
    memory_.plan.count = 0;
    for (unsigned index = 0; index < memory_.failing.count; ++index)
        if (index < start || index >= end)
            memory_.plan.add(memory_.failing.decisions[index]);
    if (!fails_alike(memory_.plan, false) || !is_simpler(memory_.taken, memory_.failing))
        return false;
    memory_.failing.copy_from(memory_.taken);
    return true;
}

bool Failure::fails_alike(const Schedule& plan, bool tells_story) {
    Run run = {failed_.findings, plan, memory_.taken};
    run.effort_limit = failed_.effort_limit;
    run.tells_story = tells_story;
    perform(run);
    effort_ += run.effort;
    ++runs_;
    return run.status == failed_.status;
}

} // namespace observe::explore
