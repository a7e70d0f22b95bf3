#include "tools/runtime/explore/spin.h"

#include "kernel/report/ending.h"
#include "tools/runtime/explore/choices.h"
#include "tools/runtime/explore/progress.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/explore/stores.h"
#include "tools/runtime/explore/story.h"
#include "tools/runtime/explore/time.h"
#include "tools/runtime/instrument/access.h"

namespace observe::explore::spin {
namespace {

using kernel::Thread;
using kernel::scheduler::current;

uint32_t world; // a hash of it
uint32_t changes;

// A quiet period is one in which threads only spin. A round is a cycle after which no worker could be run.
struct Period {
    unsigned number = 1;
    unsigned rounds = 0;
    unsigned masked_rounds = 0; // cycles in a row without interrupts ever being on
    bool polled = false;
    bool acquired = false;
} period;

unsigned rounds_alike; // in one period, or else in the same world, as spinners may write or print
uint32_t world_of_last_round;
unsigned period_of_last_round;
unsigned all_rounds;
unsigned verdicts;
unsigned operations_until_stirring;

// Looking at the stack is slow, so a thread that is plainly computing is only looked at now and then.
constexpr unsigned looks_before_resting = 32;
constexpr unsigned jumps_per_rest = 512;
constexpr unsigned looks_after_resting = 8;
constexpr size_t largest_stack = 32 * 1024;
unsigned looks_left = looks_before_resting;
unsigned jumps_to_rest;

uint32_t fingerprint(const Registers& registers, const uint32_t* end) {
    uint32_t hash = 1;
    for (const auto* word = &registers.edi; word < end; ++word)
        hash = ((hash << 5 | hash >> 27) ^ *word) * 0x9e3779b1;
    return hash;
}

Loop& loop_at(const Registers& registers) {
    for (unsigned index = running->loop_count; index-- > 0;)
        if (running->loops[index].place == registers.place && running->loops[index].frame == registers.frame)
            return running->loops[index];
    if (running->loop_count == Controlled::most_loops) {
        for (unsigned index = 1; index < Controlled::most_loops; ++index)
            running->loops[index - 1] = running->loops[index];
        --running->loop_count;
    }
    return running->loops[running->loop_count++] = {registers.place, registers.frame, 0, 0};
}

// Whether a thread can do nothing more than it has done all through the quiet period.
bool is_stuck(const Thread& thread) {
    const Controlled& state = controlled[thread];
    bool blocked_for_good = thread.state == kernel::ThreadState::blocked && !thread.timeout.armed();
    if (state.spun_in == period.number)
        return is_waiting(thread) || blocked_for_good;
    // One that is ready and has not run is kept out by the spinners' priority.
    return state.ran_in != period.number && !thread.timeout.armed();
}

bool is_endless() {
    // Threads that take turns at their locks, and wait for nothing else, are a program that runs for ever.
    if (period.acquired && !period.polled)
        return false;
    if (has_timers && time::next_expiry() != time::never)
        return false;
    for (const Thread& thread : kernel::all_threads)
        if (!is_stuck(thread))
            return false;
    return true;
}

void begin_period() {
    period = {.number = period.number + 1};
    running->ran_in = period.number;
}

// Reaching a verdict must not use up the run, or a spin would be cut short where it should be found.
void forgive_round() {
    constexpr uint64_t most = 300;
    static uint64_t effort_at_last_round;
    uint64_t effort = run->effort - effort_at_last_round;
    effort_at_last_round = run->effort;
    if (verdicts == 0 && period.rounds + period.masked_rounds > 1)
        run->forgiven_effort += effort < most ? effort : most;
}

// Spinning takes time, so skip to the next timer.
void skip_time(uintptr_t place) {
    time::ring_if_due();
    if (!is_waiting(current()) || time::next_expiry() == time::never)
        return;
    story::tell_skip(place);
    time::pass_until(time::alarm);
}

} // namespace

void toggle(uintptr_t object, uint32_t state) { world ^= scramble(scramble(object) + state); }

void note_progress() { begin_period(); }

void note_change() {
    toggle(0, ++changes);
    note_progress();
}

void note_poll() { period.polled = true; }
void note_acquisition() { period.acquired = true; }

// A schedule can be unfair on purpose, so only the rounds since its last decision count.
void note_decision() {
    begin_period();
    rounds_alike = 0;
}

void note_switch(Controlled& next) {
    next.ran_in = period.number;
    next.saw_change |= next.cycle.world != world;
    if (!next.spinning)
        rounds_alike = 0;
    period.masked_rounds = 0;
    looks_left = looks_before_resting;
    jumps_to_rest = 0;
}

void enter_function(uintptr_t frame) {
    if (frame > running->outermost_frame)
        running->outermost_frame = frame;
}

// The unused words of a frame differ from one call to the next, so a loop is only compared within one call.
void leave_function(uintptr_t frame) {
    while (running->loop_count > 0 && running->loops[running->loop_count - 1].frame <= frame)
        --running->loop_count;
    if (running->cycle.frame <= frame)
        running->spinning = false;
}

bool is_cycle(const Registers& registers) {
    constexpr size_t link_and_arguments = 4 * sizeof(uintptr_t);
    uintptr_t end = running->outermost_frame + link_and_arguments;
    if (jumps_to_rest > 0 || end - address_of(&registers) > largest_stack) {
        jumps_to_rest -= jumps_to_rest > 0;
        running->spinning = false;
        return false;
    }
    Loop& loop = loop_at(registers);
    Loop before = loop;
    loop.fingerprint = fingerprint(registers, reinterpret_cast<const uint32_t*>(end));
    loop.world = world;
    loop.changes = running->changes;
    if (loop.fingerprint == before.fingerprint && loop.world == before.world) {
        looks_left = looks_before_resting;
        run->findings.undoes_changes |= loop.changes != before.changes;
        note_cycle(loop);
        return true;
    }

    // A cycle may have loops of its own inside it.
    if (loop.place != running->cycle.place)
        running->spinning &= ++running->other_jumps < looks_before_resting;
    else
        running->spinning &= loop.fingerprint == before.fingerprint;
    if (--looks_left == 0) {
        looks_left = looks_after_resting;
        jumps_to_rest = jumps_per_rest;
    }
    return false;
}

[[gnu::noinline]] void note_cycle(const Loop& loop) {
    // A store does not wait for ever, and those that this thread waits for may be waiting for one.
    stores::drain();
    story::tell_spin(loop.place);
    progress::note_cycle();
    running->spinning = true;
    running->cycle = loop;
    running->cycle.world = world;
    running->other_jumps = 0;
    running->saw_change = false;
    running->spun_in = period.number;
}

[[gnu::noinline]] void wait(uintptr_t place) {
    bool has_blocked = running->has_blocked;
    running->has_blocked = false;
    if (!is_waiting(current()) || give_way_to_worker())
        return;

    // So many that stirring has tried every way out. It may also leave a thread in the middle of its cycle,
    // so the verdict has several chances.
    unsigned many_rounds = 1000 + 50 * kernel::thread_count;
    forgive_round();
    if (++period.rounds >= many_rounds && is_endless())
        end_by_endless_spin();

    bool alike = period.number == period_of_last_round || world == world_of_last_round;
    rounds_alike = alike ? rounds_alike + 1 : 0;
    if (period.rounds == 2 * many_rounds) {
        ++verdicts;
        begin_period();
    }
    period_of_last_round = period.number;
    world_of_last_round = world;
    ++all_rounds;
    operations_until_stirring = rounds_alike < 2 ? 0 : scramble(all_rounds) % (all_rounds % 4 ? 8 : 64);

    // Several spinners may yet free each other. They get their full chance if lateness could be a failure.
    unsigned rounds_before_skip = 2;
    if (give_way(Choice::spin))
        rounds_before_skip = has_timers || has_real_time_threads ? many_rounds : 2 * kernel::thread_count;
    if (!has_blocked && rounds_alike >= rounds_before_skip)
        skip_time(place);
}

[[gnu::noinline]] void wait_with_interrupts_off() {
    forgive_round();
    if (++period.masked_rounds == 1000)
        end_by_endless_spin();
}

// Spinners may hold each other up at the ends of their loops, and yet leave gaps in the middle, as two that
// back off from each other's locks do. So when all of them spin, they are also switched at other moments.
void stir() {
    period.masked_rounds = 0;
    if (operations_until_stirring > 0 && --operations_until_stirring == 0 && is_repeating())
        give_way(Choice::spin);
}

bool is_waiting(const Thread& thread) {
    const Controlled& state = controlled[thread];
    return state.spinning && !state.saw_change && state.cycle.world == world;
}

bool is_repeating() { return running->spun_in == period.number; }

bool is_quiet() { return period.rounds >= 4; }

} // namespace observe::explore::spin
