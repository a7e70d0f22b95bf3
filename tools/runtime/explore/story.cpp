#include "tools/runtime/explore/story.h"

#include <string.h>

#include "tools/runtime/explore/hand.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/explore/spin.h"
#include "tools/runtime/explore/stores.h"
#include "tools/runtime/explore/waits.h"
#include "tools/runtime/explore/writes.h"
#include "tools/runtime/instrument/whereabouts.h"

extern "C" char __read_only_end[];

namespace observe::explore::story {
namespace {

using kernel::scheduler::current;

struct Step {
    const char* kind;
    unsigned thread;
    uintptr_t place;
    const char* name;  // of a call
    uintptr_t address; // of the memory or the object
    size_t size;
    uint64_t before, after;
    unsigned other; // the thread that it concerns: a target, a child, a victim, or one whose store is unseen
    bool waits;     // the call blocked, or the store went into the buffer
    bool wanted;
    Whereabouts whereabouts;

    bool is(const char* some_kind) const { return strcmp(kind, some_kind) == 0; }
};

constexpr unsigned short_story = 48;
constexpr unsigned around_a_preemption = 6;
constexpr unsigned at_the_end = 16;
constexpr unsigned most_notable = 16; // frees and waiting stores, which are shown wherever they come

// The latest steps. One is sent or dropped when its room is needed.
Step steps[short_story];
uint64_t step_count;
uint64_t dropped; // since the last one that was sent
unsigned notable_count;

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
        record.text("name", step.name ? step.name : "").address("address", step.address);
        record.number("size", step.size).number("before", step.before).number("after", step.after);
        record.number("other", step.other).number("waits", step.waits);
        step.whereabouts.add_to(record.number("skipped", dropped));
    }
    may_speak = false;
    dropped = 0;
}

// A thread that is woken from a condition, finds nothing to do and waits again has come round a cycle. That
// is no spin to a reader, and it is often the very point of the story.
struct Rounds {
    bool was_woken; // in this one
    bool waits_again;
};
arena::PerThread<Rounds> rounds;

// A spinner's further rounds are no news.
bool is_news() { return run->tells_story && (!spin::is_repeating() || rounds[current()].waits_again); }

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

Step& add(const char* kind, uintptr_t place, uintptr_t address) {
    kernel::CriticalSection critical;
    Step& step = add(kind, place);
    step.address = address;
    step.whereabouts = whereabouts_of(address);
    return step;
}

// Shows the steps around the latest one, however long the story is.
void dwell() {
    want_latest(around_a_preemption + 1);
    more_wanted[current()] = more_wanted_of_next = around_a_preemption;
    preempted = current().number;
}

// The running thread's latest call, if no other thread has done anything since.
Step* latest_call() {
    for (unsigned back = 0; back < 4 && back < step_count && latest(back).thread == current().number; ++back)
        if (latest(back).is("call"))
            return &latest(back);
    return nullptr;
}

bool is_worth_telling(const Access& access, bool noticeable) {
    if (access.address < address_of(__read_only_end) && !access.frees)
        return false;
    if (noticeable || access.frees)
        return is_news();
    Sharing* sharing = run->findings.sharing.at(access.address);
    if (sharing && run->learns_sharing) {
        sharing->first_thread = sharing->first_thread ? sharing->first_thread : current().number;
        sharing->shared |= sharing->first_thread != current().number;
        sharing->written |= access.writes && kernel::thread_count > 1;
    }
    return sharing && sharing->shared && sharing->written && is_news();
}

} // namespace

[[gnu::noinline]] void tell_access(const Access& access, bool noticeable, bool waits_in_buffer) {
    if (!is_worth_telling(access, noticeable))
        return;
    const char* kind = access.frees ? "free" : !access.writes ? "read" : access.atomic ? "update" : "write";
    Step& step = add(kind, access.place, access.address);
    step.size = access.size;
    step.before = step.after = writes::value_at(access.address, access.size);
    step.waits = waits_in_buffer;
    unwritten = access.writes ? &step : nullptr;
    if (stores::Hidden hidden = stores::hidden_at(access.address); hidden.thread && !access.writes) {
        step.other = hidden.thread;
        step.after = hidden.value;
    }
    if (step.other || step.waits || access.frees)
        step.wanted |= ++notable_count <= most_notable;
}

[[gnu::noinline]] void tell_range(const Access& access, bool noticeable) {
    if (is_worth_telling(access, noticeable))
        add(access.writes ? "fills" : "scans", access.place, access.address).name = running->operation.name;
}

void note_written() {
    if (unwritten)
        unwritten->after = writes::value_at(unwritten->address, unwritten->size);
    unwritten = nullptr;
}

void tell_call(const char* name, uintptr_t object, uintptr_t place) {
    if (is_news())
        add("call", place, object).name = name;
}

void tell_start(const kernel::Thread& child) {
    if (Step* call = is_news() ? latest_call() : nullptr)
        call->other = child.number;
}

void tell_decision(const Decision& decision, uintptr_t place) {
    static const char* const kinds[] = {"preempted", "expire", "spurious", "held_back",
                                        "",          "wake",   "exchange"};
    // By hand, the user knows whom they have chosen.
    if (!run->tells_story || (hand::is_playing && decision.action == Action::run))
        return;
    add(kinds[unsigned(decision.action)], place).other = decision.target;
    dwell();
}

void tell_overtaking(const kernel::Thread& thread, const kernel::Thread& victim) {
    if (!run->tells_story)
        return;
    Step& step = add("overtake", controlled[thread].operation.place, wait_of(thread).object);
    step.thread = thread.number;
    step.other = victim.number;
    dwell();
}

void tell_flush(const kernel::Thread& thread, uintptr_t address, size_t size, uintptr_t place) {
    if (!run->tells_story)
        return;
    Step& step = add("flush", place, address);
    step.thread = thread.number;
    step.size = size;
    step.before = step.after = writes::value_at(address, size);
    step.wanted |= ++notable_count <= most_notable;
}

void tell_spin(uintptr_t place) {
    if (!run->tells_story)
        return;
    bool was_woken = rounds[current()].was_woken;
    if (is_news() && !was_woken)
        add("spin", place);
    rounds[current()] = {false, was_woken};
}

void note_wake_up() {
    if (run->tells_story)
        rounds[current()].was_woken = true;
}

void tell_skip(uintptr_t place) {
    if (run->tells_story && step_count > 0 && !latest().is("skip"))
        add("skip", place);
}

void tell_block() {
    if (Step* call = is_news() ? latest_call() : nullptr; call && call->place == running->operation.place)
        call->waits = true;
}

void tell_acquisition(uintptr_t object, uintptr_t place) {
    if (is_news())
        add("gets", place, object);
}

void tell_timeout(uintptr_t place) {
    if (is_news())
        add("timeout", place);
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
