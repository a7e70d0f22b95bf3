#include "tools/runtime/explore/choices.h"

#include "kernel/wait_queue.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/explore/spin.h"
#include "tools/runtime/explore/story.h"
#include "tools/runtime/explore/time.h"

namespace observe::explore {

bool has_real_time_threads;
bool has_timers;

namespace {

using kernel::all_threads;
using kernel::CriticalSection;
using kernel::Policy;
using kernel::Priority;
using kernel::Thread;
using kernel::ThreadState;
using kernel::scheduler::current;

uint32_t queue_count;

// As in policy::end_slice.
bool is_sliced(const Thread& thread) {
    bool by_policy =
        thread.policy == Policy::round_robin ||
        (thread.policy == Policy::time_shared && thread.effective.priority == Priority::time_shared);
    return by_policy && !controlled[thread].masks_interrupts;
}

// The ready threads of one priority.
struct Level {
    Priority priority;
    bool in_any_order = true; // they are all time-sliced
    Thread* first = nullptr;  // the one that has waited longest
    Thread* first_worker = nullptr;

    explicit Level(Priority priority) : priority(priority) {
        auto keep_earlier = [](Thread*& best, Thread& thread) {
            if (!best || controlled[thread].queued_at < controlled[*best].queued_at)
                best = &thread;
        };
        for (Thread& thread : all_threads) {
            if (!has(thread))
                continue;
            in_any_order &= is_sliced(thread);
            keep_earlier(first, thread);
            if (!spin::is_waiting(thread))
                keep_earlier(first_worker, thread);
        }
    }

    bool has(const Thread& thread) const {
        return thread.state == ThreadState::ready && thread.effective.priority == priority;
    }

    // As if the slices of those ahead of it had all ended at once. The kernel puts a thread whose urgency is
    // set, and not raised, at the head of its level.
    void put_first(const CriticalSection& critical, Thread* thread) const {
        if (thread && in_any_order && has(*thread))
            kernel::scheduler::set_effective_urgency(critical, *thread, thread->effective);
    }
};

Thread* thread_numbered(unsigned number) {
    for (Thread& thread : all_threads)
        if (thread.number == number)
            return &thread;
    return nullptr;
}

// ---- Options and decisions ----

Decision options[2 * PTHREAD_THREADS_MAX];
unsigned option_count;

void add_option(Action action, unsigned target, bool preempts) {
    options[option_count++] = {current().number, running->position, target, action, preempts};
}

void add_workers(const Level& level, const Thread* except, bool preempts) {
    for (const Thread& thread : all_threads)
        if (level.has(thread) && &thread != except && !spin::is_waiting(thread))
            add_option(Action::run, thread.number, preempts);
}

const Decision* first_planned(unsigned thread, const Decision* from) {
    while (from != run->plan.end() && from->thread != thread)
        ++from;
    return from == run->plan.end() ? nullptr : from;
}

bool is_planned() {
    while (running->planned && running->planned->position < running->position)
        running->planned = first_planned(current().number, running->planned + 1);
    return running->planned && running->planned->position == running->position;
}

// A planned decision that is not among the options is passed over.
const Decision* decide(uintptr_t place, bool gives_way, const Thread& usual) {
    const Decision* decision = nullptr;
    if (run->taken.full())
        return nullptr;
    if (is_planned()) {
        for (const Decision* option = options; option != options + option_count; ++option)
            if (option->action == running->planned->action && option->target == running->planned->target)
                decision = option;
    } else if (run->chooser.choose) {
        decision = run->chooser.choose(
            run->chooser.context, {place, gives_way, current().number, usual.number, options, option_count});
    }
    if (decision) {
        run->taken.add(*decision);
        spin::note_decision();
    }
    return decision;
}

// Who is next in a level. Departing from the usual order counts as a preemption, unless it is `free`.
Thread* choose_next(const Level& level, Thread* usual, bool gives_way, bool free) {
    ++running->position;
    if (!usual || !level.in_any_order)
        return usual;
    option_count = 0;
    add_workers(level, usual, !free);
    const Decision* decision = decide(0, gives_way, *usual);
    return decision ? thread_numbered(decision->target) : usual;
}

void end_turn(const CriticalSection& critical, const Level& level, Thread* next) {
    level.put_first(critical, next);
    join_queue(current());
    kernel::scheduler::move_to_tail(critical, current());
    kernel::scheduler::reschedule(critical);
}

// ---- Preemption ----

// Nothing promises a time-shared thread the CPU within any time, so a wait may end while one is held up. But
// a real-time program may rely on its times, and nothing is gained by setting off a program's own watchdog.
void add_expiries(const CriticalSection& critical, bool planned) {
    bool may_hold_up = !has_real_time_threads && (planned || !(run->findings.real_time || run->punctual));
    if (!may_hold_up || time::alarm == time::never)
        return;
    int64_t latest = has_timers ? time::next_expiry() : time::never - 1;
    for (const Thread& thread : all_threads)
        if (time::end_of_wait(critical, thread) <= latest && !spin::is_waiting(thread))
            add_option(Action::expire, thread.number, true);
}

void add_spurious_wake_ups() {
    for (const Thread& thread : all_threads)
        if (thread.state == ThreadState::blocked && thread.wait_reason == kernel::WaitReason::condition)
            add_option(Action::spurious, thread.number, true);
}

void carry_out(const CriticalSection& critical, Decision decision) {
    Thread* target = thread_numbered(decision.target);
    if (decision.action == Action::expire && !target)
        return time::pass_until(time::next_expiry());
    if (decision.action == Action::expire)
        time::pass_until(time::end_of_wait(critical, *target));
    if (decision.action == Action::spurious)
        kernel::WaitQueue::abandon(critical, *target, kernel::WaitResult::interrupted);

    Level level(current().effective.priority);
    if (is_sliced(current()) && (!target || level.has(*target)))
        end_turn(critical, level, target);
    else
        kernel::scheduler::reschedule(critical);
}

[[gnu::noinline]] void consider_preemption(uintptr_t place, bool noticeable, bool planned) {
    CriticalSection critical;
    option_count = 0;
    if (planned || noticeable) {
        if (is_sliced(current())) {
            Level level(current().effective.priority);
            if (level.in_any_order)
                add_workers(level, nullptr, true);
            else
                add_option(Action::run, 0, true);
        }
        add_expiries(critical, planned);
        if (planned || run->spurious)
            add_spurious_wake_ups();
    }
    if ((has_real_time_threads || has_timers) && time::expiry_is_near())
        add_option(Action::expire, 0, true);
    if (option_count == 0)
        return;
    if (const Decision* decision = decide(place, false, current())) {
        story::tell_decision(*decision, place);
        carry_out(critical, *decision);
    }
}

} // namespace

void begin_thread(const Thread& thread) {
    controlled[thread] = {};
    controlled[thread].planned = first_planned(thread.number, run->plan.begin());
    join_queue(thread);
}

void join_queue(const Thread& thread) {
    Controlled& state = controlled[thread];
    state.queued_at = ++queue_count;
    state.slice_used = 0;
    state.masks_interrupts = false;
}

void offer_preemption(uintptr_t place, bool noticeable) {
    bool planned = is_planned();
    // A signal handler may use any variable, and is not another thread to the race detector.
    if (planned || (run->chooser.choose && (noticeable || (has_timers && time::expiry_is_near()))))
        consider_preemption(place, noticeable, planned);
}

void choose_successor(const CriticalSection& critical, bool yields) {
    Priority priority = yields ? current().effective.priority : Priority::idle;
    for (const Thread& thread : all_threads)
        if (!yields && thread.state == ThreadState::ready && thread.effective.priority > priority)
            priority = thread.effective.priority;
    Level level(priority);
    level.put_first(
        critical, choose_next(level, level.first_worker ? level.first_worker : level.first, yields, !yields));
    join_queue(current());
}

bool give_way_to_worker() {
    CriticalSection critical;
    Level level(current().effective.priority);
    if (!is_sliced(current()) || !level.first_worker)
        return false;
    end_turn(critical, level, choose_next(level, level.first_worker, true, true));
    return true;
}

[[gnu::noinline]] bool give_way() {
    CriticalSection critical;
    Level level(current().effective.priority);
    running->slice_used = 0;
    if (!is_sliced(current()) || !level.first)
        return false;
    end_turn(critical, level, choose_next(level, level.first, true, false));
    return true;
}

} // namespace observe::explore
