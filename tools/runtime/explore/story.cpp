#include "tools/runtime/explore/story.h"

#include <string.h>

#include "tools/runtime/explore/run.h"
#include "tools/runtime/explore/spin.h"
#include "tools/runtime/explore/writes.h"
#include "tools/runtime/instrument/whereabouts.h"

namespace observe::explore::story {
namespace {

using kernel::scheduler::current;

struct Step {
    const char* kind;
    unsigned thread;
    uintptr_t place;
    const char* name;  // of a call
    uintptr_t address; // of the memory or the object; for a decision, its target
    size_t size;
    uint64_t before, after;
    bool waits; // the call blocked
    bool wanted;
    Whereabouts whereabouts;
};

constexpr unsigned short_story = 24;
constexpr unsigned around_a_preemption = 4;
constexpr unsigned at_the_end = 12;

// The latest steps. One is sent or dropped when its room is needed.
Step steps[short_story];
uint64_t step_count;
uint64_t dropped; // since the last one that was sent

arena::PerThread<unsigned> more_wanted; // of each thread's steps
unsigned more_wanted_of_next;           // of whichever thread runs after a preemption
unsigned preempted;
Step* unwritten; // the latest step, if it is a write whose value is still to be seen

Step& latest(unsigned back = 0) { return steps[(step_count - 1 - back) % short_story]; }

void want_latest(unsigned count) {
    for (unsigned back = 0; back < count && back < step_count; ++back)
        latest(back).wanted = true;
}

void send(const Step& step) {
    if (!step.wanted) {
        ++dropped;
        return;
    }
    kernel::CriticalSection critical;
    may_speak = true;
    {
        Record record(critical, "step");
        record.text("kind", step.kind).number("thread", step.thread).address("place", step.place);
        record.text("name", step.name ? step.name : "")
            .address("address", step.address)
            .number("size", step.size);
        record.number("before", step.before).number("after", step.after).number("waits", step.waits);
        step.whereabouts.add_to(record.number("skipped", dropped));
    }
    may_speak = false;
    dropped = 0;
}

// A spinner's further rounds are no news.
bool is_news() { return run->tells_story && !spin::is_repeating(); }

Step& add(const char* kind, uintptr_t place) {
    note_written();
    if (step_count++ >= short_story)
        send(latest());
    unsigned& more = more_wanted[current()];
    if (more_wanted_of_next > 0 && current().number != preempted) {
        more = more_wanted_of_next;
        more_wanted_of_next = 0;
    }
    latest() = {};
    latest().kind = kind;
    latest().thread = current().number;
    latest().place = place;
    latest().wanted = more > 0;
    more -= more > 0;
    return latest();
}

void locate(Step& step, uintptr_t address) {
    kernel::CriticalSection critical;
    step.address = address;
    step.whereabouts = whereabouts_of(address);
}

} // namespace

[[gnu::noinline]] void tell_access(const Access& access) {
    if (!is_news())
        return;
    Step& step = add(!access.writes ? "read" : access.atomic ? "update" : "write", access.place);
    locate(step, access.address);
    step.size = access.size;
    step.before = step.after = writes::value_at(access.address, access.size);
    unwritten = access.writes ? &step : nullptr;
}

void note_written() {
    if (unwritten)
        unwritten->after = writes::value_at(unwritten->address, unwritten->size);
    unwritten = nullptr;
}

void tell_call(const char* name, uintptr_t object, uintptr_t place) {
    if (!is_news())
        return;
    Step& step = add("call", place);
    step.name = name;
    locate(step, object);
}

void tell_decision(const Decision& decision, uintptr_t place) {
    static const char* const kinds[] = {"preempted", "expire", "spurious"};
    if (!run->tells_story)
        return;
    add(kinds[unsigned(decision.action)], place).address = decision.target;
    want_latest(around_a_preemption + 1);
    more_wanted[current()] = more_wanted_of_next = around_a_preemption;
    preempted = current().number;
}

void tell_spin(uintptr_t place) {
    if (is_news())
        add("spin", place);
}

void tell_skip(uintptr_t place) {
    if (run->tells_story && step_count > 0 && strcmp(latest().kind, "skip") != 0)
        add("skip", place);
}

void tell_block() {
    if (is_news() && step_count > 0 && latest().thread == current().number)
        latest().waits = true;
}

void tell_end() {
    if (run->tells_story)
        add("end", 0);
}

void finish() {
    if (!run->tells_story)
        return;
    note_written();
    want_latest(step_count <= short_story ? short_story : at_the_end);
    for (unsigned back = step_count < short_story ? unsigned(step_count) : short_story; back-- > 0;)
        send(latest(back));
}

} // namespace observe::explore::story
