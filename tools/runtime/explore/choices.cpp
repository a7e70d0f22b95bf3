#include "tools/runtime/explore/choices.h"

#include "tools/runtime/explore/effects.h"
#include "tools/runtime/explore/level.h"
#include "tools/runtime/explore/overtaking.h"
#include "tools/runtime/explore/spin.h"
#include "tools/runtime/explore/stores.h"
#include "tools/runtime/explore/story.h"
#include "tools/runtime/explore/time.h"

namespace observe::explore {

bool has_real_time_threads;
bool has_timers;

namespace {

using kernel::all_threads;
using kernel::CriticalSection;
using kernel::Thread;
using kernel::ThreadState;
using kernel::scheduler::current;

// A loop that waits properly can be woken for nothing any number of times, and a search must end.
constexpr unsigned most_spurious = 2;
unsigned spurious_count;

// ---- The plan ----

const Decision* first_planned(unsigned thread, const Decision* from) {
    while (from != run->plan.end() && (from->thread != thread || from->action == Action::stuck))
        ++from;
    return from == run->plan.end() ? nullptr : from;
}

bool is_planned() {
    while (running->planned && running->planned->position < running->position)
        running->planned = first_planned(current().number, running->planned + 1);
    return running->planned && running->planned->position == running->position;
}

bool is_asked() { return is_planned() || run->chooser.choose; }

// ---- Options ----

Decision options[4 * PTHREAD_THREADS_MAX];
unsigned option_count;

void add_option(Action action, unsigned target, bool costs = true) {
    options[option_count++] = {current().number, running->position, target, action, costs};
}

void add_workers(const Level& level, const Thread* except, bool costs) {
    for (const Thread& thread : all_threads)
        if (level.has(thread) && &thread != except && !spin::is_waiting(thread))
            add_option(Action::run, thread.number, costs);
}

// If nobody is ready, the earliest wait ends anyway.
void add_expiries(const CriticalSection& critical, bool planned, bool nobody_is_ready) {
    if (time::alarm == time::never || !(planned ? !has_real_time_threads : may_hold_up()))
        return;
    int64_t latest = has_timers ? time::next_expiry() : time::never - 1;
    int64_t earliest = nobody_is_ready && !planned && !run->chooser.sees_all ? time::next_expiry() : -1;
    for (const Thread& thread : all_threads) {
        int64_t end = time::end_of_wait(critical, thread);
        if (end <= latest && end != earliest && !spin::is_waiting(thread))
            add_option(Action::expire, thread.number);
    }
}

bool waits_on_condition(const Thread& thread) {
    return thread.state == ThreadState::blocked && thread.wait_reason == kernel::WaitReason::condition;
}

bool may_be_spurious(bool planned) {
    return planned || (run->rules.spurious && spurious_count < most_spurious);
}

// A chooser that sees all can make any thread come later instead, except one that waits to lock again after a
// signal.
void add_overtakers(bool planned) {
    for (const Thread& thread : all_threads)
        if (const Thread* victim = overtaking::victim_of(thread))
            if (planned || (run->chooser.sees_all ? victim->wanted_mutex != nullptr
                                                  : overtaking::is_known_to_wait(*victim)))
                add_option(Action::overtake, thread.number);
}

// All that may happen, other than that a ready thread runs. `is_open` says that any of those could.
void add_events(const CriticalSection& critical, const Level& level, bool is_open, bool nobody_is_ready) {
    bool planned = is_planned();
    add_expiries(critical, planned, nobody_is_ready);
    if (may_be_spurious(planned))
        for (const Thread& thread : all_threads)
            if (waits_on_condition(thread))
                add_option(Action::spurious, thread.number);
    bool is_time_shared = multiprocessor || level.priority == kernel::Priority::time_shared;
    if (is_open && level.first && is_time_shared && (planned || !run->rules.fair))
        add_overtakers(planned);
    if (stores::waiting > 0)
        for (const Thread& thread : all_threads)
            if (stores::are_waiting_in(thread))
                add_option(Action::flush_store, thread.number);
}

// ---- Decisions ----

// A planned decision that is not among the options is passed over.
const Decision* decide(Choice::Kind kind, uintptr_t place, const Thread* usual) {
    Choice choice = {kind, place, current().number, usual ? usual->number : 0, options, option_count};
    const Decision* decision = nullptr;
    if (run->taken.full())
        effects::give_up();
    else if (is_planned())
        decision = choice.find(running->planned->action, running->planned->target);
    else if (run->chooser.choose && (option_count > 0 || run->chooser.sees_all))
        decision = run->chooser.choose(run->chooser.context, choice);
    if (!decision || (usual && decision->action == Action::run && decision->target == usual->number))
        return nullptr;
    run->taken.add(*decision);
    spin::note_decision();
    return decision;
}

// Does all that a decision asks, but for the switch. Returns its target, if that is to run.
Thread* prepare(const CriticalSection& critical, Decision decision, uintptr_t place) {
    Thread* target = thread_numbered(decision.target);
    switch (decision.action) {
    case Action::expire:
        story::tell_decision(decision, place);
        if (!target || run->findings.watches_time)
            effects::touch_everything();
        time::pass_until(target ? time::end_of_wait(critical, *target) : time::next_expiry());
        break;
    case Action::spurious:
        story::tell_decision(decision, place);
        ++spurious_count;
        effects::touch_everything();
        kernel::WaitQueue::abandon(critical, *target, kernel::WaitResult::interrupted);
        break;
    case Action::overtake: {
        Thread& victim = *overtaking::victim_of(*target);
        if (place && target != &current())
            story::tell_decision({decision.thread, 0, decision.target, Action::run, true}, place);
        story::tell_overtaking(*target, victim);
        overtaking::overtake(critical, *target, victim);
        break;
    }
    case Action::flush_store:
        stores::flush_one(*target);
        return nullptr;
    default:
        if (place)
            story::tell_decision(decision, place);
    }
    return target;
}

void end_turn(const CriticalSection& critical, const Level& level, Thread* next, bool behind_all = false) {
    if (next == &current())
        return;
    behind_all ? join_queue_behind_all(current()) : join_queue(current());
    level.put_first(critical, next);
    kernel::scheduler::move_to_tail(critical, current());
    reschedule(critical);
    restore_urgency(critical);
}

// ---- At the end of a turn ----

// Who is next. Departing from the usual order counts as a preemption, unless it is `free`.
Thread* choose_next(const CriticalSection& critical, Choice::Kind kind, const Level& level, Thread* usual,
                    bool free) {
    if (first_format) {
        ++running->position;
        if (!usual || !level.in_any_order)
            return usual;
        option_count = 0;
        add_workers(level, usual, !free);
        const Decision* decision = decide(kind, 0, usual);
        return decision ? thread_numbered(decision->target) : usual;
    }
    Undisturbed undisturbed;
    while (true) {
        running->position = position::advanced(running->position, position::of_turn_end);
        if (!is_asked())
            return usual;
        option_count = 0;
        if (level.in_any_order)
            add_workers(level, run->chooser.sees_all ? nullptr : usual, !free);
        if (kind == Choice::slice && level.in_any_order && is_sliced(current()) &&
            !spin::is_waiting(current()))
            add_option(Action::run, current().number);
        add_events(critical, level, level.in_any_order, !usual);
        const Decision* decision = decide(kind, 0, usual);
        if (!decision)
            return usual;
        if (Thread* next = prepare(critical, *decision, 0))
            return next;
    }
}

bool give_turn(const CriticalSection& critical, Choice::Kind kind, const Level& level, Thread* usual,
               bool free) {
    Thread* next = choose_next(critical, kind, level, usual, free);
    if (next == &current())
        reschedule_if_allowed(critical);
    end_turn(critical, level, next);
    return true;
}

// ---- Before an operation ----

void list_preemptions(const CriticalSection& critical, bool noticeable) {
    option_count = 0;
    if (noticeable) {
        Level level(current().effective.priority);
        bool is_open = is_sliced(current()) && level.in_any_order;
        if (is_open)
            add_workers(level, nullptr, true);
        else if (is_sliced(current()))
            add_option(Action::run, 0);
        if (is_open && level.first && (run->chooser.holds_back || is_planned()))
            add_option(Action::hold_back, 0);
        if (run->chooser.sees_all && !spin::is_waiting(current()))
            add_option(Action::run, current().number);
        add_events(critical, level, is_open, false);
    }
    if ((has_real_time_threads || has_timers) && time::expiry_is_near())
        add_option(Action::expire, 0);
}

[[gnu::noinline]] void consider_preemption(uintptr_t place, bool noticeable) {
    CriticalSection critical;
    while (true) {
        list_preemptions(critical, noticeable || is_planned());
        const Decision* chosen = decide(Choice::operation, place, &current());
        if (!chosen)
            return;
        Decision decision = *chosen;
        Thread* target = prepare(critical, decision, place);
        if (decision.action == Action::flush_store) {
            ++running->position;
            continue;
        }
        if (decision.action == Action::expire && decision.target == 0)
            return;
        Level level(current().effective.priority);
        if (decision.action == Action::hold_back)
            return end_turn(critical, level, level.first_worker ? level.first_worker : level.first, true);
        if (is_sliced(current()) && (!target || level.has(*target)))
            return end_turn(critical, level, target);
        return reschedule_if_allowed(critical);
    }
}

// ---- Within an operation ----

bool begin_detail() {
    if (first_format)
        return false;
    running->position = position::advanced(running->position, position::of_detail);
    option_count = 0;
    return is_asked();
}

const Decision* decide_detail() { return option_count > 0 ? decide(Choice::detail, 0, nullptr) : nullptr; }

} // namespace

// Nothing promises a time-shared thread the CPU within any time, so a wait may end while one is held up. But
// a real-time program may rely on its times, and nothing is gained by setting off a program's own watchdog.
bool may_hold_up() { return !has_real_time_threads && !run->findings.real_time && !run->rules.punctual; }

void begin_thread(const Thread& thread) {
    controlled[thread] = {};
    controlled[thread].planned = first_planned(thread.number, run->plan.begin());
    join_queue(thread);
}

void offer_preemption(uintptr_t place, bool noticeable) {
    // A signal handler may use any variable, and is not another thread to the race detector.
    if (is_planned() || (run->chooser.choose && (noticeable || (has_timers && time::expiry_is_near()))))
        consider_preemption(place, noticeable);
}

void choose_successor(const CriticalSection& critical, Choice::Kind kind) {
    bool departs = kind == Choice::departure;
    Level level = departs ? Level::most_urgent() : Level(current().effective.priority);
    Thread* usual = level.first_worker ? level.first_worker : level.first;
    if (!departs && !first_format && is_sliced(current()))
        return void(usual && give_turn(critical, kind, level, usual, false));
    Thread* next = choose_next(critical, kind, level, usual, departs);
    (!next || level.has(*next) ? level : Level(next->effective.priority)).put_first(critical, next);
    join_queue(current());
}

bool give_way_to_worker() {
    CriticalSection critical;
    Level level(current().effective.priority);
    return is_sliced(current()) && level.first_worker &&
           give_turn(critical, Choice::spin, level, level.first_worker, true);
}

[[gnu::noinline]] bool give_way(Choice::Kind kind) {
    CriticalSection critical;
    Level level(current().effective.priority);
    running->slice_used = 0;
    stores::drain();
    return is_sliced(current()) && level.first && give_turn(critical, kind, level, level.first, false);
}

void choose_waiter(uintptr_t condition) {
    if (!begin_detail() || (run->rules.fair && !is_planned()))
        return;
    for (const Thread& thread : all_threads)
        if (waits_on_condition(thread) && address_of(thread.waiting_in) == condition &&
            overtaking::may_be_woken_first(thread))
            add_option(Action::wake, thread.number);
    if (const Decision* decision = decide_detail()) {
        story::tell_decision(*decision, running->operation.place);
        overtaking::put_first_in_queue(*thread_numbered(decision->target));
    }
}

bool choose_failure_of_exchange() {
    if (!begin_detail() || !may_be_spurious(is_planned()))
        return false;
    add_option(Action::fail_exchange, 0);
    const Decision* decision = decide_detail();
    if (decision) {
        story::tell_decision(*decision, running->operation.place);
        ++spurious_count;
        effects::touch_everything();
        spin::note_change(); // or a loop that tries again would seem to be spinning
    }
    return decision;
}

bool choose_delay(bool noticeable) {
    if (!begin_detail() || !(noticeable || is_planned()))
        return false;
    add_option(Action::delay_store, 0);
    return decide_detail();
}

} // namespace observe::explore
