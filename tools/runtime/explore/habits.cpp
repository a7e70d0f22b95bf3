#include "tools/runtime/explore/habits.h"

#include "kernel/semaphore.h"
#include "tools/runtime/explore/level.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/explore/waits.h"
#include "tools/runtime/instrument/access.h"

namespace observe::explore::habits {
namespace {

using kernel::Thread;
using kernel::WaitReason;
using kernel::scheduler::current;

struct Holding {
    uintptr_t object;
    unsigned count;
    bool has_been_several = false;
};

struct Member {
    static constexpr unsigned most_holdings = 8;
    Holding holdings[most_holdings];
    unsigned next_replaced;

    bool has_dozed;
};

arena::PerThread<Member> members;
bool is_making_up_a_unit;

Holding* holding_of(const Thread& thread, uintptr_t object) {
    for (Holding& holding : members[thread].holdings)
        if (holding.object == object && holding.count > 0)
            return &holding;
    return nullptr;
}

void learn(bool& fact) {
    run->findings.usage_changes += !fact;
    fact = true;
}

// Null if nothing is to be learnt of it.
Usage* usage_to_learn(uintptr_t object) {
    Usage* usage = run->findings.usages.at(object);
    if (!usage || !run->supposes)
        return usage;
    if (!usage->wakers && usage->supposition == Usage::none)
        usage->supposition = Usage::made;
    return usage->supposition != Usage::none && !is_making_up_a_unit ? usage : nullptr;
}

} // namespace

void begin_thread(const Thread& thread) { members[thread] = {}; }

void note_semaphore(uintptr_t semaphore) {
    auto units = reinterpret_cast<const kernel::Semaphore*>(semaphore)->count();
    if (Usage* usage = run->findings.usages.at(semaphore)) {
        usage->stocked = units > 0;
        usage->has_one_unit = units == 1;
    }
}

void note_taken(const Thread& thread, uintptr_t object) {
    if (Holding* holding = holding_of(thread, object)) {
        ++holding->count;
        holding->has_been_several = true;
        return;
    }
    Member& member = members[thread];
    for (Holding& holding : member.holdings)
        if (holding.count == 0)
            return void(holding = {object, 1});
    member.holdings[member.next_replaced++ % Member::most_holdings] = {object, 1};
}

void note_unit_taken(const Thread& thread, uintptr_t semaphore) {
    if (Usage* usage = run->findings.usages.at(semaphore)) {
        usage->last_taker = thread.number;
        usage->served |= set_of(thread.number);
    }
    members[thread].has_dozed = false;
    note_taken(thread, semaphore);
}

void note_given_back(const Thread& thread, uintptr_t object) {
    if (Holding* holding = holding_of(thread, object))
        --holding->count;
}

void note_post(uintptr_t semaphore) {
    if (Usage* usage = usage_to_learn(semaphore)) {
        const Holding* holding = holding_of(current(), semaphore);
        learn(holding ? usage->returned : usage->donated);
        if (holding && holding->count == 1 && holding->has_been_several)
            learn(usage->lent_in_bulk);
    }
    note_given_back(current(), semaphore);
    note_waker(semaphore);
}

// What a handler does could come at any time, as if from a thread that is never a suspect.
void note_waker(uintptr_t object) {
    ThreadSet waker = set_of(kernel::scheduler::in_interrupt ? 0 : current().number);
    if (Usage* usage = usage_to_learn(object); usage && !(usage->wakers & waker)) {
        usage->wakers |= waker;
        ++run->findings.usage_changes;
    }
}

void note_block(uintptr_t queue) {
    const Thread& thread = current();
    members[thread].has_dozed |= thread.timeout.armed();
    if (thread.wait_reason == WaitReason::barrier)
        note_waker(queue);
    if (thread.wait_reason == WaitReason::condition)
        if (Usage* usage = run->findings.usages.at(queue))
            usage->served |= set_of(thread.number);
}

void note_locked() { members[current()].has_dozed = false; }

void suppose_posted(uintptr_t semaphore) {
    Usage* usage = run->findings.usages.at(semaphore);
    if (!usage || usage->supposition != Usage::to_be_posted || !Wait{Want::unit, semaphore, true}.is_closed())
        return;
    usage->supposition = Usage::made;
    Undisturbed undisturbed;
    is_making_up_a_unit = true;
    (void)reinterpret_cast<kernel::Semaphore*>(semaphore)->post();
    is_making_up_a_unit = false;
}

bool holds(const Thread& thread, uintptr_t object) { return holding_of(thread, object); }

bool has_dozed(const Thread& thread) { return members[thread].has_dozed; }

} // namespace observe::explore::habits
