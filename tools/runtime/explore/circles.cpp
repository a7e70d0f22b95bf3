#include "tools/runtime/explore/circles.h"

#include <stdio.h>

#include "kernel/mutex.h"
#include "libposix/libc/locks.h"
#include "tools/runtime/explore/habits.h"
#include "tools/runtime/explore/level.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/explore/spin.h"
#include "tools/runtime/explore/time.h"
#include "tools/runtime/explore/waits.h"
#include "tools/runtime/instrument/access.h"

namespace observe::explore::circles {

bool has_suspects;

namespace {

using kernel::all_threads;
using kernel::CriticalSection;
using kernel::Thread;
using kernel::ThreadState;
using kernel::WaitReason;
using kernel::scheduler::current;

// What a thread needs of the others, if it waits with no time limit.
struct Need {
    enum Kind : uint8_t {
        none,
        one_thread,   // `object` is its number
        every_holder, // a read-write lock, or a once
        any_holder,   // a semaphore that is used as a lock
        any_waker,    // a condition, or a semaphore that carries news
        every_comer,  // a barrier
    } kind;
    uintptr_t object;
    const Usage* usage;
};

struct Member {
    Need need;
    bool suspected;
    Position stuck_at; // as the plan has it, or 0
};

arena::PerThread<Member> members;
unsigned suspect_count; // in the plan

// ---- Who waits for whom ----

Need need_of_unit(uintptr_t semaphore) {
    const Usage* usage = run->findings.usages.at(semaphore);
    return usage ? Need{usage->donated ? Need::any_waker : Need::any_holder, semaphore, usage} : Need{};
}

Need need_of(const Thread& thread) {
    if (Wait wait = wait_of(thread); wait.want != Want::nothing) {
        if (thread.state == ThreadState::running || !wait.holds_up(thread))
            return {};
        if (wait.want == Want::unit)
            return need_of_unit(wait.object);
        bool is_mutex = wait.want == Want::mutex;
        return {Need::one_thread,
                is_mutex ? reinterpret_cast<const kernel::Mutex*>(wait.object)->owner()->number : wait.object,
                nullptr};
    }
    if (thread.state != ThreadState::blocked || thread.timeout.armed())
        return {};
    uintptr_t queue = address_of(thread.waiting_in);
    switch (thread.wait_reason) {
    case WaitReason::read_lock:
    case WaitReason::write_lock:
    case WaitReason::once:
        return {Need::every_holder, controlled[thread].operation.object, nullptr};
    case WaitReason::message:
    case WaitReason::queue_space:
        return need_of_unit(queue);
    case WaitReason::condition:
    case WaitReason::barrier:
        if (const Usage* usage = run->findings.usages.at(queue))
            return {thread.wait_reason == WaitReason::barrier ? Need::every_comer : Need::any_waker, queue,
                    usage};
        return {};
    default:
        return {};
    }
}

// A count of jobs is also taken and posted by the same threads, if one job can make another.
bool is_lock(const Usage& usage) { return usage.returned && (usage.has_one_unit || usage.lent_in_bulk); }

// Threads that all wait at one place for more work do not wait for each other, whoever has brought work
// before.
bool waits_for(const Thread& waiter, const Thread& other) {
    const Need &need = members[waiter].need, &others = members[other].need;
    bool alongside = others.kind == need.kind && others.object == need.object;
    switch (need.kind) {
    case Need::one_thread:
        return other.number == need.object;
    case Need::every_holder:
        return habits::holds(other, need.object);
    case Need::any_holder:
        return habits::holds(other, need.object) && (!alongside || is_lock(*need.usage));
    case Need::any_waker:
        return !alongside && (need.usage->wakers & set_of(other.number));
    case Need::every_comer:
        return !alongside &&
               ((need.usage->wakers & set_of(other.number)) || other.function == waiter.function);
    default:
        return false;
    }
}

// Whether it can get no further unless a suspect does.
bool depends_on_suspects(const Thread& waiter, ThreadSet suspects) {
    const Need& need = members[waiter].need;
    // A waker that has ended has brought all the work that it had.
    if (need.kind == Need::any_waker && (need.usage->wakers & ~suspects))
        return false;
    // A lock that one thread takes and another gives back may yet be given back by whoever has taken it.
    if (need.usage && need.usage->stocked && !(suspects & set_of(need.usage->last_taker)))
        return false;
    bool any_will_do = need.kind == Need::any_holder || need.kind == Need::any_waker;
    bool depends = false;
    for (const Thread& other : all_threads) {
        if (!waits_for(waiter, other))
            continue;
        if (any_will_do && !members[other].suspected)
            return false;
        depends |= members[other].suspected;
    }
    return depends;
}

bool holds_up_a_suspect(const Thread& thread, ThreadSet) {
    for (const Thread& waiter : all_threads)
        if (members[waiter].suspected && waits_for(waiter, thread))
            return true;
    return false;
}

ThreadSet all_suspects() {
    ThreadSet suspects = 0;
    for (const Thread& thread : all_threads)
        suspects |= members[thread].suspected ? set_of(thread.number) : 0;
    return suspects;
}

// Clears suspects until all that are left pass the test.
void keep_suspects(bool (*test)(const Thread&, ThreadSet suspects)) {
    for (bool cleared = true; cleared;) {
        cleared = false;
        ThreadSet suspects = all_suspects();
        for (const Thread& thread : all_threads) {
            if (members[thread].suspected && !test(thread, suspects)) {
                members[thread].suspected = false;
                cleared = true;
            }
        }
    }
}

// Workers may bring each other work until there is none. If they only wait for news, and the running thread
// ends them on their own word and not after a pause, then they are idle.
bool suspects_have_finished() {
    ThreadSet suspects = all_suspects();
    if (!suspects || run->cut_short || habits::has_dozed(current()))
        return false;
    for (const Thread& thread : all_threads)
        if (members[thread].suspected && members[thread].need.kind != Need::any_waker)
            return false;
    for (const Usage& usage : run->findings.usages)
        if ((usage.served & set_of(current().number)) && (usage.wakers & suspects) && !usage.returned)
            return true;
    return false;
}

// A run that was cut short in the middle of its work may have been about to post.
void ask_to_suppose(const Thread& waiter) {
    constexpr unsigned many_pauses = 32;
    Wait wait = wait_of(waiter);
    if (wait.want != Want::unit || (run->cut_short && time::skips < many_pauses))
        return;
    if (Usage* usage = run->findings.usages.at(wait.object);
        usage && !usage->wakers && usage->supposition == Usage::none) {
        usage->supposition = Usage::to_be_posted;
        run->asks_to_suppose = true;
    }
}

// Names the suspects, unless `among_them` is given and is not one.
void name_suspects(const Thread* among_them) {
    if (!run->suspects || run->suspects->count > 0 || kernel::thread_count < 2)
        return;
    for (const Thread& thread : all_threads) {
        Member& member = members[thread];
        member.need = need_of(thread);
        member.suspected = member.need.kind != Need::none;
        run->findings.leaves_waiters |= member.suspected;
        if (member.suspected)
            ask_to_suppose(thread);
    }
    keep_suspects(depends_on_suspects);
    keep_suspects(holds_up_a_suspect); // the others only wait for the circle
    if ((among_them && !members[*among_them].suspected) || suspects_have_finished())
        return;
    for (const Thread& thread : all_threads)
        if (members[thread].suspected)
            run->suspects->add({thread.number, position::start_of_operation(controlled[thread].position), 0,
                                Action::stuck, false});
}

// Whether the program's end leaves threads that could not have gone on by themselves.
bool abandons_waiters() {
    for (const Thread& thread : all_threads)
        if (&thread != &current() && (need_of(thread).kind != Need::none || spin::is_waiting(thread)))
            return true;
    return false;
}

// ---- Following a plan that has suspects ----

bool has_arrived(const Thread& thread) {
    return members[thread].stuck_at != 0 && controlled[thread].position >= members[thread].stuck_at;
}

bool all_wait() {
    unsigned waiting = 0;
    for (const Thread& thread : all_threads)
        waiting += has_arrived(thread) && need_of(thread).kind != Need::none;
    return waiting == suspect_count;
}

// The others could not show what they would do next, if they had to wait for this thread's locks.
[[noreturn]] void stand_aside() {
    stdout->_lock->release_all();
    stderr->_lock->release_all();
    if (current().holds_mutexes())
        end_run(0);
    kernel::WaitQueue nobody;
    while (true) {
        CriticalSection critical;
        current().alert_pending = false;
        (void)nobody.block(critical, WaitReason::sleep);
    }
}

} // namespace

void begin_thread(const Thread& thread) {
    members[thread] = {};
    suspect_count = 0;
    for (const Decision* decision = run->plan.end();
         decision-- != run->plan.begin() && decision->action == Action::stuck; ++suspect_count)
        if (decision->thread == thread.number)
            members[thread].stuck_at = decision->position;
    has_suspects = suspect_count > 0;
}

void before_end() {
    if (run->supposes)
        run->cut_short ? end_run(0) : stand_aside();
    if (!run->probes) {
        run->findings.abandons_waiters |= !run->cut_short && abandons_waiters();
        return name_suspects(nullptr);
    }
    if (!all_wait())
        end_run(0);
    if (run->cut_short)
        end_run(status_deadlock);
    stand_aside();
}

void before_cancelling(unsigned thread) {
    const Thread* target = thread_numbered(thread);
    if (run->supposes)
        stand_aside();
    if (target && !run->probes)
        name_suspects(target);
    else if (target && members[*target].stuck_at != 0 && all_wait())
        stand_aside();
}

void before_operation() {
    if (run->probes && has_arrived(current()))
        end_run(0);
}

// One that was switched from just before its call makes that call now, so that the kernel can describe its
// wait.
void conclude_if_all_wait() {
    if (run->probes || !all_wait())
        return;
    CriticalSection critical;
    for (Thread& thread : all_threads) {
        if (has_arrived(thread) && thread.state == ThreadState::ready) {
            put_above_all(critical, thread);
            kernel::scheduler::move_to_tail(critical, current());
            return reschedule(critical);
        }
    }
    {
        Record record(critical, "circle");
        for (const Thread& thread : all_threads)
            if (has_arrived(thread))
                record.number("thread", thread.number);
    }
    kernel::report::stall();
}

} // namespace observe::explore::circles
