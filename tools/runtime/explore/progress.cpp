#include "tools/runtime/explore/progress.h"

#include "tools/runtime/explore/habits.h"
#include "tools/runtime/explore/run.h"

namespace observe::explore::progress {

bool is_watched;

namespace {

using kernel::all_threads;
using kernel::Thread;
using kernel::ThreadState;
using kernel::WaitReason;
using kernel::scheduler::current;

constexpr unsigned often = 8;
constexpr uint64_t early_effort = 30'000;

using Places = uint64_t;
Places set_of_place(uintptr_t place) { return Places{1} << scramble(place) % 64; }

// What a thread has done while it was watched.
struct Activity {
    bool ran;
    Places calls;
    Places successes;
    unsigned failures;
    Operation last_failure;
    unsigned cycles;
    unsigned changes;
    unsigned acquisitions;
    int64_t last_sleep;
    unsigned other_sleeps; // that were not as long as the one before
    unsigned passed_over;  // times that another got what it wanted
};

struct Watched {
    Places calls_reached; // in all of this run
    Activity activity;
};

arena::PerThread<Watched> watched;

const Activity& activity_of(const Thread& thread) { return watched[thread].activity; }

bool keeps_failing(const Thread& thread) {
    const Activity& activity = activity_of(thread);
    return activity.failures >= often && !(activity.successes & set_of_place(activity.last_failure.place));
}

// One that is meant to go round for ever is not held up by doing so.
bool keeps_undoing(const Thread& thread) {
    return run->findings.ends_soon && (run->findings.finishers & set_of(thread.number)) &&
           activity_of(thread).cycles >= often && activity_of(thread).changes >= often;
}

// A lock that is passed from hand to hand without ever being posted, as by readers that overlap.
bool is_kept_busy(uintptr_t semaphore) {
    const Usage* usage = run->findings.usages.at(semaphore);
    unsigned busy = 0;
    for (const Thread& holder : all_threads)
        if (usage && usage->stocked && habits::holds(holder, semaphore) &&
            activity_of(holder).acquisitions >= often)
            for (const Thread& other : all_threads)
                busy += other.function == holder.function && activity_of(other).acquisitions >= often;
    return busy >= 2;
}

bool is_passed_over(const Thread& thread) {
    const Activity& activity = activity_of(thread);
    const Operation& operation = controlled[thread].operation;
    if (keeps_failing(thread))
        return activity.passed_over >= often;
    if (!thread.waiting_in || (activity.calls & ~set_of_place(operation.place)) || activity.changes > 0)
        return false;
    switch (thread.wait_reason) {
    case WaitReason::mutex:
    case WaitReason::read_lock:
    case WaitReason::write_lock:
        return !activity.ran && activity.passed_over >= often;
    case WaitReason::semaphore:
        return !activity.ran && (activity.passed_over >= often || is_kept_busy(operation.object));
    case WaitReason::condition: // it may be meant to wait, unless it gets further in other schedules
        return activity.passed_over >= often &&
               (run->findings.calls_reached[thread.number % 64] & ~watched[thread].calls_reached);
    default:
        return false;
    }
}

bool is_outranked(const Thread& thread) {
    if (thread.state != ThreadState::ready || activity_of(thread).ran)
        return false;
    for (const Thread& other : all_threads)
        if (activity_of(other).ran && !more_urgent(other, thread))
            return false;
    return true;
}

// Everyone that could run has run, so nobody is only being waited for. Threads that back off for random times
// do not stay in step, unless the search itself holds them so.
bool is_livelock() {
    unsigned parties = 0;
    for (const Thread& thread : all_threads) {
        if (!activity_of(thread).ran && thread.state == ThreadState::blocked && !thread.timeout.armed())
            continue;
        if (activity_of(thread).other_sleeps >= often)
            return false;
        bool contends = keeps_failing(thread) && activity_of(thread).passed_over > 0;
        if (contends || keeps_undoing(thread))
            ++parties;
        else if (thread.state != ThreadState::blocked || activity_of(thread).acquisitions > 0 ||
                 activity_of(thread).changes > 0)
            return false;
    }
    return parties >= 2;
}

void add(Sighting& sighting, const Thread& thread, bool suffers) {
    const Operation& operation =
        keeps_failing(thread) ? activity_of(thread).last_failure : controlled[thread].operation;
    bool has_object = keeps_failing(thread) || sighting.kind == Sighting::passed_over;
    uintptr_t place =
        has_object || !activity_of(thread).cycles ? operation.place : controlled[thread].cycle.place;
    if (sighting.count < Sighting::capacity)
        sighting.parties[sighting.count++] = {thread.number, place, has_object ? operation.object : 0,
                                              suffers};
}

bool add_victims(Sighting& sighting, Sighting::Kind kind, bool (*suffers)(const Thread&)) {
    sighting.kind = kind;
    for (const Thread& thread : all_threads)
        if (suffers(thread) && sighting.count < Sighting::capacity / 2)
            add(sighting, thread, true);
    if (sighting.count == 0)
        return false;
    for (const Thread& thread : all_threads)
        if (activity_of(thread).ran && !suffers(thread))
            add(sighting, thread, false);
    return true;
}

} // namespace

void begin_thread(const Thread& thread) {
    watched[thread] = {};
    watched[thread].activity.ran = is_watched; // it has not waited all that time
}

void begin_watching() {
    is_watched = true;
    note_turn(current());
}

void judge(Sighting& sighting) {
    sighting = {};
    auto takes_part = [](const Thread& thread) { return keeps_failing(thread) || keeps_undoing(thread); };
    bool found = (is_livelock() && add_victims(sighting, Sighting::livelock, takes_part)) ||
                 add_victims(sighting, Sighting::passed_over, is_passed_over) ||
                 add_victims(sighting, Sighting::outranked, is_outranked);
    if (!found)
        sighting = {};
}

void note_call(uintptr_t place) {
    Watched& own = watched[current()];
    Places places = set_of_place(place);
    own.calls_reached |= places;
    if (is_watched)
        own.activity.calls |= places;
    if (run->effort < early_effort)
        run->findings.calls_reached[current().number % 64] |= places;
}

void note_attempt(bool succeeded) {
    if (!is_watched)
        return;
    Activity& activity = watched[current()].activity;
    if (succeeded) {
        activity.successes |= set_of_place(running->operation.place);
    } else {
        ++activity.failures;
        activity.last_failure = running->operation;
    }
}

void note_cycle() {
    if (is_watched)
        ++watched[current()].activity.cycles;
}

void note_sleep(int64_t length) {
    Activity& activity = watched[current()].activity;
    activity.other_sleeps += length != activity.last_sleep;
    activity.last_sleep = length;
}

void note_end() { run->findings.finishers |= set_of(current().number); }

void note_change() {
    if (is_watched)
        ++watched[current()].activity.changes;
}

void note_turn(const Thread& thread) {
    if (is_watched)
        watched[thread].activity.ran = true;
}

void note_acquisition(const Thread& taker, uintptr_t object) {
    if (!is_watched)
        return;
    ++watched[taker].activity.acquisitions;
    for (const Thread& thread : all_threads) {
        const Controlled& state = controlled[thread];
        Activity& activity = watched[thread].activity;
        bool on_condition = thread.waiting_in && thread.wait_reason == WaitReason::condition;
        uintptr_t awaited = on_condition        ? state.last_unlocked
                            : thread.waiting_in ? state.operation.object
                                                : 0;
        if (&thread != &taker && (object == awaited || object == activity.last_failure.object))
            ++activity.passed_over;
    }
}

} // namespace observe::explore::progress
