#include "tools/runtime/explore/control.h"

#include "kernel/report/record.h"
#include "tools/runtime/explore/accounts.h"
#include "tools/runtime/explore/choices.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/explore/spin.h"
#include "tools/runtime/explore/story.h"
#include "tools/runtime/explore/time.h"
#include "tools/runtime/explore/writes.h"
#include "tools/runtime/instrument/assembly.h"

namespace observe::explore {

bool in_control;

namespace {

using kernel::CriticalSection;
using kernel::Thread;
using kernel::scheduler::current;

constexpr int status_deadlock = 123;
constexpr int64_t slice = 100'000;

bool deadlocked;

void before_operation(uintptr_t place, bool noticeable, int64_t length, unsigned effort) {
    work(length);
    run->effort += effort;
    running->position = (running->position | 3) + 1;
    running->masks_interrupts = !interrupts_are_on();
    if (running->masks_interrupts)
        return;
    time::ring_if_due();
    offer_preemption(place, noticeable);
    spin::stir();
}

// A slice ends at the end of a loop, so that by itself it seldom splits what the program meant to be whole.
void end_of_loop(uintptr_t place, bool is_cycle) {
    if (deadlocked)
        kernel::report::stall();
    if (!interrupts_are_on()) {
        running->owes_spin |= is_cycle;
        if (is_cycle)
            spin::wait_with_interrupts_off();
        return;
    }
    running->masks_interrupts = false;
    running->owes_spin = false;
    time::ring_if_due();
    if (is_cycle)
        spin::wait(place);
    else if (running->slice_used >= slice)
        give_way();
}

// A loop that waits for a clock is hurried along, by steps that are small beside what it has waited so far.
void read_clock() {
    int64_t most = current().policy == kernel::Policy::time_shared ? 1'000'000 : 20'000;
    int64_t step = running->busy_waited / 256 < most ? running->busy_waited / 256 : most;
    running->busy_waited += time::per_call + step;
    if (interrupts_are_on() && time::now + step > time::alarm && time::now + step > time::next_expiry())
        step = time::alarm - time::now;
    work(step);
}

} // namespace

void before_access(const Access& access) {
    // An assignment of a structure tells of its write, and then of its read, before it does either.
    if (access.writes || access.atomic || blocks_run > 0)
        catch_up();
    const Findings& findings = run->findings;
    bool noticeable = access.atomic || findings.racy_places.has(access.place) || findings.detector_gave_up;
    before_operation(access.place, noticeable, time::per_access, 1 + access.size / 8);
}

void note_access(const Access& access, bool shared) {
    // What only this thread uses of its own stack is part of its fingerprint, and not of the world.
    bool own = !shared && current().stack.contains(reinterpret_cast<const void*>(access.address));
    if (!own && (access.atomic || !access.writes))
        spin::note_poll();
    if (access.writes)
        writes::settle();
    if (run->tells_story && access.place && (access.atomic || run->findings.racy_places.has(access.place)))
        story::tell_access(access);
    if (!own && access.writes)
        writes::expect(access.address, access.size);
}

void before_call(Call kind, const char* name, uintptr_t object, uintptr_t place) {
    catch_up();
    if (kind == Call::reads_clock) {
        if (interrupts_are_on())
            time::ring_if_due();
        read_clock();
    }
    before_operation(place, kind != Call::reads_clock, time::per_call, effort_per_call);

    bool has_object = kind == Call::on_object || kind == Call::attempt || kind == Call::on_spin_lock;
    if (kind != Call::reads_clock && kind != Call::draws_number)
        story::tell_call(name, has_object ? object : 0, place);
    if (kind == Call::attempt || kind == Call::on_spin_lock)
        spin::note_poll();
    if (kind == Call::on_spin_lock)
        writes::expect(object, sizeof(int));
    if (kind == Call::reads_clock || kind == Call::draws_number || kind == Call::sets_timer)
        spin::note_change();
    has_timers |= kind == Call::sets_timer;
}

void spin_in_kernel(uintptr_t place) {
    catch_up();
    spin::note_cycle({place, address_of(__builtin_frame_address(0)), 0, 0});
    end_of_loop(place, true);
}

// It may be computing, so it is never blamed.
void linger_in_assembly() {
    catch_up();
    spin::note_change();
    spend(effort_per_tick);
    if (!give_way() && time::next_expiry() != time::never)
        time::pass_until(time::alarm);
}

void compute(int64_t nanoseconds, uintptr_t place) {
    constexpr int64_t longest_turn = 1'000'000;
    if (kernel::scheduler::in_interrupt)
        return time::work(nanoseconds);
    catch_up();
    story::tell_call("eat", 0, place);
    for (int64_t left = nanoseconds; left > 0;) {
        before_operation(place, true, 0, effort_per_call);
        int64_t step = left;
        if (interrupts_are_on()) {
            time::ring_if_due();
            bool sliced = current().policy == kernel::Policy::time_shared ||
                          current().policy == kernel::Policy::round_robin;
            step = sliced && longest_turn < step ? longest_turn : step;
            step = time::next_expiry() - time::now < step ? time::alarm - time::now : step;
        }
        work(step);
        left -= step;
        spin::note_change();
        spend(0);
        end_of_loop(place, false);
    }
}

// Threads that only poll may sleep longer than they asked to, until one that may have news for them wakes.
void idle() {
    CriticalSection critical;
    int64_t moment = time::never;
    if (spin::is_quiet() && !has_real_time_threads && !has_timers)
        for (const Thread& thread : kernel::all_threads)
            if (!spin::is_waiting(thread) && time::end_of_wait(critical, thread) < moment)
                moment = time::end_of_wait(critical, thread);
    if (moment == time::never)
        moment = time::alarm;
    if (moment == time::never || deadlocked)
        kernel::report::stall();
    spend(effort_per_call);
    time::pass_until(moment);
}

void note_timer(const kernel::Timer& timer, const kernel::Deadline& deadline) {
    if (&timer == &current().timeout)
        running->deadline = deadline;
}

void note_input() { spin::note_change(); }

// A replay goes on to where the kernel can describe all of the threads.
void note_deadlock() {
    if (searching())
        end_run(status_deadlock);
    deadlocked = true;
}

void before_exit() {
    if (deadlocked)
        kernel::report::stall();
    if (!searching() && run->taken.count < run->plan.count)
        Record(CriticalSection(), "strayed");
}

// ---- What the program's own code calls, through the compiler and blocks.asm ----

namespace {

bool is_watched() { return in_control && !kernel::scheduler::in_interrupt; }

[[gnu::always_inline]] inline const uintptr_t* frame_of_caller() {
    return *static_cast<const uintptr_t* const*>(__builtin_frame_address(0));
}

} // namespace

extern "C" [[gnu::regparm(1), gnu::flatten]] void on_jump_back(const spin::Registers& registers) {
    if (!is_watched())
        return;
    catch_up();
    end_of_loop(registers.place, spin::is_cycle(registers));
}

// A loop that only lets interrupts in for a moment gives way in that moment.
extern "C" [[gnu::regparm(1)]] void on_disabling_interrupts(uintptr_t place) {
    if (!is_watched() || !interrupts_are_on())
        return;
    catch_up();
    before_operation(place, true, time::per_access, 1);
    if (running->owes_spin || running->slice_used >= 2 * slice)
        end_of_loop(place, running->owes_spin);
    story::tell_call("cli", 0, place);
}

extern "C" void __tsan_func_entry(const void*) {
    last_block = ending_frame = 0;
    if (!is_watched())
        return;
    spin::enter_function(address_of(frame_of_caller()));
    // The function may go straight into assembly, which has no hook of its own.
    if (has_assembly()) {
        catch_up();
        before_operation(place_of(caller()), true, time::per_access, 1);
    }
}

extern "C" void __tsan_func_exit() {
    ending_frame = address_of(frame_of_caller());
    last_block = frame_of_caller()[1]; // where the function returns to
    if (is_watched())
        spin::leave_function(ending_frame);
}

} // namespace observe::explore
