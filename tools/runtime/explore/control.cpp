#include "tools/runtime/explore/control.h"

#include "kernel/report/record.h"
#include "tools/runtime/explore/accounts.h"
#include "tools/runtime/explore/choices.h"
#include "tools/runtime/explore/circles.h"
#include "tools/runtime/explore/hand.h"
#include "tools/runtime/explore/loans.h"
#include "tools/runtime/explore/operations.h"
#include "tools/runtime/explore/spin.h"
#include "tools/runtime/explore/stores.h"
#include "tools/runtime/explore/story.h"
#include "tools/runtime/explore/time.h"
#include "tools/runtime/instrument/assembly.h"

namespace observe::explore {

bool in_control;

namespace {

using kernel::CriticalSection;
using kernel::Thread;
using kernel::scheduler::current;

constexpr int status_strayed = 125;
constexpr int64_t slice = 100'000;

bool deadlocked;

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
        give_way(Choice::slice);
}

} // namespace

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
    if (!give_way(Choice::spin) && time::next_expiry() != time::never)
        time::pass_until(time::alarm);
}

void compute(int64_t nanoseconds, uintptr_t place) {
    constexpr int64_t longest_turn = 1'000'000;
    if (kernel::scheduler::in_interrupt)
        return time::work(nanoseconds);
    catch_up();
    story::tell_call("eat", 0, place);
    running->operation = {place, "eat", 0, false, Want::nothing, false};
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

// A replay that could not follow its token, or that was to fail and did not, must not pass for a success.
int before_exit(int status) {
    if (deadlocked)
        kernel::report::stall();
    if (searching() && status == 0)
        circles::before_end();
    bool is_whole_replay = !searching() && !hand::is_playing && !run->cut_short &&
                           !machine::number_parameter("for_seconds") &&
                           !machine::number_parameter("for_nanoseconds");
    if (!is_whole_replay ||
        (run->taken.count == run->plan.count && (status || !machine::number_parameter("fails"))))
        return status;
    CriticalSection critical;
    Record record(critical, "strayed");
    return status == 0 ? status_strayed : status;
}

// ---- What the program's own code calls, through the compiler and blocks.asm ----

namespace {

[[gnu::always_inline]] inline const uintptr_t* frame_of_caller() {
    return *static_cast<const uintptr_t* const*>(__builtin_frame_address(0));
}

} // namespace

extern "C" [[gnu::regparm(1), gnu::flatten]] void on_jump_back(const spin::Registers& registers) {
    if (!controls_caller())
        return;
    catch_up();
    end_of_loop(registers.place, spin::is_cycle(registers));
}

// A loop that only lets interrupts in for a moment gives way in that moment.
extern "C" [[gnu::regparm(1)]] void on_disabling_interrupts(uintptr_t place) {
    if (!controls_caller() || !interrupts_are_on())
        return;
    catch_up();
    running->operation = {place, "cli", 0, false, Want::nothing, false};
    run->findings.masks_interrupts = true;
    before_operation(place, true, time::per_access, 1);
    if (running->owes_spin || running->slice_used >= 2 * slice)
        end_of_loop(place, running->owes_spin);
    story::tell_call("cli", 0, place);
}

extern "C" [[gnu::regparm(1)]] void on_fence_instruction(uintptr_t place) {
    if (controls_caller())
        before_fence(place);
}

extern "C" void __tsan_func_entry(const void*) {
    last_block = ending_frame = 0;
    if (!controls_caller())
        return;
    spin::enter_function(address_of(frame_of_caller()));
    // The function may go straight into assembly, which has no hook of its own.
    if (has_assembly()) {
        catch_up();
        before_operation(place_of(caller()), true, time::per_access, 1);
    } else if (has_unseen_copies()) { // its arguments have been read, and its result is still to be written
        catch_up();
        before_operation(place_of(caller()), run->switches_anywhere, 0, 0);
    }
}

extern "C" void __tsan_func_exit() {
    uintptr_t frame = address_of(frame_of_caller());
    if (controls_caller() && !first_format) {
        // The thread's own function returns.
        if (frame == running->outermost_frame) {
            catch_up();
            running->operation = {place_of(caller()), "return", 0, false, Want::nothing, false};
            before_operation(running->operation.place, is_end_noticeable(), 0, 1);
        }
        if (stores::waiting > 0)
            stores::forget_below(frame);
        loans::note_return(frame);
    }
    ending_frame = frame;
    last_block = frame_of_caller()[1]; // where the function returns to
    if (controls_caller())
        spin::leave_function(ending_frame);
}

} // namespace observe::explore
