#include "tools/runtime/explore/operations.h"

#include <stdio.h>

#include "kernel/report/backtrace.h"
#include "libposix/libc/locks.h"
#include "libposix/threads/pthread.h"
#include "tools/runtime/explore/accounts.h"
#include "tools/runtime/explore/choices.h"
#include "tools/runtime/explore/circles.h"
#include "tools/runtime/explore/control.h"
#include "tools/runtime/explore/effects.h"
#include "tools/runtime/explore/habits.h"
#include "tools/runtime/explore/hand.h"
#include "tools/runtime/explore/loans.h"
#include "tools/runtime/explore/output.h"
#include "tools/runtime/explore/progress.h"
#include "tools/runtime/explore/spin.h"
#include "tools/runtime/explore/stores.h"
#include "tools/runtime/explore/story.h"
#include "tools/runtime/explore/time.h"
#include "tools/runtime/explore/waits.h"
#include "tools/runtime/explore/writes.h"

extern "C" char __read_only_end[], __image_end[];

namespace observe::explore {
namespace {

using kernel::WaitReason;
using kernel::scheduler::current;

void count_operation(bool is_call) {
    if (circles::has_suspects)
        circles::before_operation();
    Position& now = running->position;
    now = first_format ? (now | 3) + 1 : is_call ? position::next_call(now) : position::next_operation(now);
}

void offer(uintptr_t place, bool noticeable, int64_t length, unsigned effort) {
    work(length);
    run->effort += effort;
    running->masks_interrupts = !interrupts_are_on();
    if (running->masks_interrupts)
        return effects::touch_everything();
    time::ring_if_due();
    offer_preemption(place, noticeable && !running->is_last_to_print);
    spin::stir();
}

// ---- Accesses ----

// Another thread can stop this one at any instruction, to run a handler or to end it. That is no data race.
bool is_interruptible() {
    const Findings& findings = run->findings;
    return (findings.sends_signals && (findings.interrupted & set_of(current().number))) ||
           (findings.disturbs_waits && posix::self().cancellation.asynchronous);
}

bool is_racy(uintptr_t place) {
    return run->findings.racy_places.has(place) || run->findings.detector_gave_up || run->switches_anywhere ||
           is_interruptible();
}

bool is_noticeable(const Access& access) {
    return access.atomic || is_racy(access.place) || (hand::is_playing && hand::is_shared(access));
}

// What only this thread uses of its own stack is part of its fingerprint, and not of the world.
bool is_own(const Access& access, bool shared) {
    return !shared && current().stack.contains(reinterpret_cast<const void*>(access.address));
}

// A copy tells of both of its ends before it does anything. If a switch comes between those, the first
// belongs to the step after the switch too.
struct Announced {
    Touch touch;
    uintptr_t place;
    bool is_outstanding;
};
arena::PerThread<Announced> announced;

[[gnu::noinline]] void check_outstanding(const Access& next) {
    Announced& last = announced[current()];
    last.is_outstanding &= blocks_run == 0 && !next.atomic && last.touch.writes != next.writes &&
                           (last.touch.writes || last.place == next.place);
}

[[gnu::noinline]] void add_to_effects(const Access& access, bool counts) {
    Announced& last = announced[current()];
    if (last.is_outstanding)
        effects::touch(last.touch);
    last = {{access.address, access.size, access.writes, false}, access.place, counts && !access.atomic};
    if (counts)
        effects::touch(last.touch);
}

// The race detector forgets an access when a later store covers it, and finds its races when the search puts
// another thread before that store. But a store that goes into a buffer conflicts with nothing, so that order
// is never tried. Instead, every access to a word that has raced counts as racy.
[[gnu::noinline]] void spread_races(const Access& access) {
    Findings& findings = run->findings;
    bool is_noted = findings.racy_places.has(access.place);
    for (uintptr_t word = access.address / 4; word <= (access.address + access.size - 1) / 4; ++word) {
        if (findings.racy_words.has(word) == is_noted)
            continue;
        if (!is_noted)
            return findings.racy_places.add(access.place);
        findings.racy_word_count += findings.racy_words.at(word) != nullptr;
    }
}

void note(const Access& access, bool shared, bool may_wait_in_buffer) {
    bool own = is_own(access, shared);
    if (!own && (access.atomic || !access.writes))
        spin::note_poll();
    if (access.writes)
        writes::settle();
    if (multiprocessor && searching() && !access.atomic && kernel::thread_count > 1)
        spread_races(access);
    bool waits = false;
    if (multiprocessor && access.writes) {
        waits = may_wait_in_buffer && stores::delay(access, is_noticeable(access), own);
        if (!waits)
            stores::drain();
    }
    if (!own && access.address >= address_of(__image_end))
        loans::note_use(access.address);
    if (run->effects)
        add_to_effects(access, !waits && (is_noticeable(access) || access.frees));
    if ((run->tells_story || run->learns_sharing) && access.place)
        story::tell_access(access, !own && (is_noticeable(access) || waits), waits);
    if (!own && access.writes)
        writes::expect(access.address, access.size);
}

// ---- Calls ----

// A loop that waits for a clock is hurried along, by steps that are small beside what it has waited so far.
void read_clock() {
    if (interrupts_are_on())
        time::ring_if_due();
    int64_t most = current().policy == kernel::Policy::time_shared ? 1'000'000 : 20'000;
    int64_t step = running->busy_waited / 256 < most ? running->busy_waited / 256 : most;
    running->busy_waited += time::per_call + step;
    if (interrupts_are_on() && time::now + step > time::alarm && time::now + step > time::next_expiry())
        step = time::alarm - time::now;
    work(step);
}

bool is_between(Call kind, Call first, Call last) { return kind >= first && kind <= last; }

bool polls(Call kind) {
    return kind == Call::attempt || kind == Call::tries_join || kind == Call::tries_mutex ||
           kind == Call::tries_unit || kind == Call::counts_units || kind == Call::on_spin_lock;
}

// A wild pointer is the call's own to fault on.
Want concern_of(Call kind, uintptr_t object) {
    if (is_between(kind, Call::joins, Call::detaches))
        return Want::end_of_thread;
    if (!is_between(kind, Call::locks_mutex, Call::posts_unit) || !machine::is_mapped(object))
        return Want::nothing;
    return kind <= Call::unlocks_mutex ? Want::mutex : Want::unit;
}

void note_findings(Call kind, uintptr_t object) {
    Findings& findings = run->findings;
    findings.watches_time |= kind == Call::reads_clock || kind == Call::sets_timer;
    findings.watches_endings |= kind == Call::tries_join || kind == Call::cancels;
    findings.disturbs_waits |= kind == Call::cancels;
    findings.sends_signals |= kind == Call::sends_signal && kernel::thread_count > 1;
    if (kind == Call::resets)
        for (const kernel::Thread& thread : kernel::all_threads)
            if (Wait wait = wait_of(thread); wait.want != Want::nothing && wait.object == object)
                findings.disturbs_waits = true;
}

[[gnu::noinline]] void add_to_effects(Call kind, Want concern, uintptr_t object) {
    if (concern != Want::nothing)
        effects::use(concern == Want::end_of_thread ? effects::end_of(object) : object,
                     Wait{concern, object, false}.is_closed());
    else if (kind <= Call::sets_timer)
        effects::touch_everything();
    else if (kind == Call::creates)
        effects::use(effects::thread_numbers);
    else if (kind == Call::draws_number)
        effects::use(effects::library_state);
    else if (is_between(kind, Call::signals, Call::on_spin_lock))
        effects::use(object);
}

} // namespace

void before_operation(uintptr_t place, bool noticeable, int64_t length, unsigned effort) {
    count_operation(false);
    offer(place, noticeable, length, effort);
}

void before_access(const Access& access) {
    if (run->effects)
        check_outstanding(access);
    // An assignment of a structure tells of its write, and then of its read, before it does either.
    if (access.writes || access.atomic || blocks_run > 0)
        catch_up();
    bool drains = stores::waiting > 0 && access.writes && (access.size > sizeof(uint64_t) || access.frees);
    bool noticeable = is_noticeable(access) || drains;
    if (noticeable)
        running->operation = {access.place, nullptr, access.address, access.writes, Want::nothing, false};
    before_operation(access.place, noticeable, time::per_access, 1 + access.size / 8);
}

void note_access(const Access& access, bool shared) { note(access, shared, !access.atomic && !access.frees); }

void note_weak_store(const Access& access, bool shared) {
    run->findings.weak_stores = true;
    note(access, shared, true);
}

bool exchange_fails_spuriously() {
    run->findings.weak_exchanges = true;
    return choose_failure_of_exchange();
}

void before_fence(uintptr_t place) {
    if (first_format)
        return;
    catch_up();
    running->operation = {place, "fence", 0, false, Want::nothing, false};
    before_operation(place, stores::are_waiting_in(current()), time::per_access, 1);
    if (multiprocessor)
        story::tell_call("fence", 0, place);
    stores::drain();
}

void before_call(Call kind, const char* name, uintptr_t object, uintptr_t place) {
    if (kind == Call::ends && first_format)
        return;
    catch_up();
    if (kind == Call::reads_clock)
        read_clock();
    bool has_object = kind == Call::attempt || kind == Call::resets ||
                      (is_between(kind, Call::locks_mutex, Call::on_spin_lock) && kind != Call::on_once);
    Want concern = concern_of(kind, object);
    bool patient = kind == Call::joins || kind == Call::locks_mutex || kind == Call::takes_unit;
    bool wants = patient || kind == Call::tries_mutex || kind == Call::tries_unit;
    running->operation = {place, name, object, false, wants ? concern : Want::nothing, patient};
    running->awaited_mutex = false;

    count_operation(kind != Call::reads_clock && kind != Call::on_once &&
                    place > address_of(__program_text_start));
    if (circles::has_suspects)
        circles::conclude_if_all_wait();
    bool noticeable = kind == Call::ends ? is_end_noticeable() : kind != Call::reads_clock;
    offer(place, noticeable, time::per_call, effort_per_call);
    running->operation.want = Want::nothing;

    if (kind != Call::reads_clock) {
        running->offered_at = place;
        stores::drain();
        progress::note_call(place);
    }
    note_findings(kind, object);
    if (run->effects)
        add_to_effects(kind, concern, object);
    if (kind == Call::signals)
        choose_waiter(object);
    if (kind != Call::reads_clock && kind != Call::draws_number && kind != Call::ends)
        story::tell_call(name, has_object ? object : 0, place);
    if (kind == Call::cancels)
        circles::before_cancelling(object);
    if (run->supposes && kind == Call::takes_unit)
        habits::suppose_posted(object);
    if (polls(kind))
        spin::note_poll();
    if (kind == Call::on_spin_lock)
        writes::expect(object, sizeof(int));
    if (kind == Call::reads_clock || kind == Call::draws_number || kind == Call::sets_timer)
        spin::note_change();
    has_timers |= kind == Call::sets_timer;
}

bool is_end_noticeable() { return run->findings.watches_endings || stores::are_waiting_in(current()); }

// ---- The C library, of which a `t1` token knows nothing ----

// The call is one step, so the memory that it uses is told of with no further switch.
void before_library_function(const char* name, uintptr_t place) {
    if (first_format)
        return;
    catch_up();
    if (running->offered_at == place)
        return;
    running->operation = {place, name, 0, false, Want::nothing, false};
    before_operation(place, is_racy(place) || stores::are_waiting_in(current()), 0, 1);
    stores::drain();
}

void note_library_access(const Access& access, bool shared) {
    if (is_own(access, shared) || access.address < address_of(__read_only_end))
        return;
    run->effort += access.size / 8;
    access.writes ? spin::note_change() : spin::note_poll();
    if (access.address >= address_of(__image_end))
        loans::note_use(access.address);
    if (is_racy(access.place))
        effects::touch({access.address, access.size, access.writes, false});
    if (run->tells_story || run->learns_sharing)
        story::tell_range(access, is_racy(access.place));
}

void before_library_state(const char* name, const void* state, uintptr_t place) {
    if (first_format)
        return;
    catch_up();
    running->operation = {place, name, 0, false, Want::nothing, false};
    before_operation(place, true, 0, 1);
    stores::drain();
    story::tell_call(name, 0, place);
    running->announced_stream = state == stdout || state == stderr;
    if (state != stdout) {
        effects::use(effects::library_state);
        spin::note_change();
    }
}

// This catches the calls that have no wrapper, such as those behind std::cout.
void before_library_lock(const void* lock) {
    if (first_format)
        return;
    if (!running->announced_stream || blocks_run > 0) {
        catch_up();
        running->operation = {place_in_program(), "", 0, false, Want::nothing, false};
        before_operation(running->operation.place, true, 0, effort_per_call);
        stores::drain();
    }
    running->announced_stream = false;
    if (lock == stdout->_lock)
        return note_printing();
    effects::use(effects::library_state);
    spin::note_change();
}

// The library's locks are no effects, since a step gives back those that it takes. This one does not, so it
// is the program's last.
void before_last_flush() {
    if (first_format)
        return;
    catch_up();
    bool has_just_called_exit = running->offered_at != 0;
    before_operation(running->operation.place, !has_just_called_exit, 0, 1);
    running->is_last_to_print = true;
    progress::note_end();
    effects::touch_everything();
}

// ---- Waking ----

void after_wait(WaitReason reason, kernel::WaitResult result) {
    bool woken = result == kernel::WaitResult::woken;
    Operation& operation = running->operation;
    if (result == kernel::WaitResult::timed_out && reason != WaitReason::sleep)
        story::tell_timeout(operation.place);
    switch (reason) {
    case WaitReason::semaphore:
    case WaitReason::read_lock:
    case WaitReason::write_lock:
        return woken ? story::tell_acquisition(operation.object, operation.place) : void();
    case WaitReason::sleep:
    case WaitReason::join:
    case WaitReason::barrier:
        return;
    case WaitReason::condition:
        if (woken)
            story::note_wake_up();
        break;
    default: // the call goes on, with whatever it was waiting for
        return effects::touch_everything();
    }
    // A signal moves the waiter to the mutex's queue. If there was none, to lock it is a step of its own.
    if (!current().signalled) {
        operation = {operation.place, operation.name, running->last_unlocked, false, Want::mutex, true};
        count_operation(false);
        offer_preemption(operation.place, true);
        operation.want = Want::nothing;
    }
}

} // namespace observe::explore
