// Where the checked kernel is diverted, to make the instrumented one. Its own code is the same.
#include "kernel/report/slip.h"
#include "kernel/scheduler.h"
#include "tools/runtime/explore/control.h"
#include "tools/runtime/explore/hand.h"
#include "tools/runtime/explore/output.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/explore/snapshot.h"
#include "tools/runtime/explore/time.h"
#include "tools/runtime/instrument/arena.h"
#include "tools/runtime/instrument/assembly.h"
#include "tools/runtime/instrument/wrap.h"
#include "tools/runtime/races/order.h"
#include "tools/runtime/races/report.h"

namespace observe {

using explore::in_control;
using explore::searching;
using kernel::Event;
using kernel::Thread;

// ---- Starting and ending ----

// The kernel calls this once, just before it starts the first thread.
WRAP(void, start_clock, (), "_ZN7machine11start_clockEv");
void wrap_start_clock() {
    arena::initialise(machine::free_memory() / 4);
    races::start_reporting();
    explore::take_control_if_asked();
    real_start_clock();
    start_watching_assembly();
}

WRAP(void, end_by_exit, (int), "_ZN7observe11end_by_exitEi");
void wrap_end_by_exit(int status) {
    status = races::any_reported() ? races::status_race : status;
    real_end_by_exit(in_control ? explore::before_exit(status) : status);
}

WRAP(void, power_off, (uint8_t), "_ZN7machine9power_offEh");
void wrap_power_off(uint8_t status) {
    if (searching())
        explore::end_run(status);
    real_power_off(status);
}

WRAP(void, deadlock, (const Thread&), "_ZN6kernel6report8deadlockERKNS_6ThreadE");
void wrap_deadlock(const Thread& thread) {
    if (in_control)
        explore::note_deadlock();
    real_deadlock(thread);
}

// The host may yet let off a handler's call of the library, and the slips after that one are only guesses.
WRAP(void, warn, (Slip, const void*, int), "_ZN7observe4warnENS_4SlipEPKvi");
void wrap_warn(Slip slip, const void* object, int value) {
    if (!searching())
        real_warn(slip, object, value);
    else if (slip != Slip::library_in_handler && slip != Slip::threads_unfinished)
        explore::end_run(explore::status_misuse);
}

// Every ending that is explained comes through here.
WRAP(void, describe_all_threads, (const kernel::CriticalSection&, const machine::Frame&),
     "_ZN7observe20describe_all_threadsERKN6kernel15CriticalSectionERKN7machine5FrameE");
void wrap_describe_all_threads(const kernel::CriticalSection& critical, const machine::Frame& running_at) {
    if (!searching())
        real_describe_all_threads(critical, running_at);
    if (explore::hand::is_playing)
        explore::hand::finish();
}

// ---- Events ----

WRAP(void, event, (Event, Thread&, const void*, uintptr_t), "_ZN6kernel5eventENS_5EventERNS_6ThreadEPKvj");
void wrap_event(Event event, Thread& subject, const void* object, uintptr_t value) {
    kernel::CriticalSection critical;
    if (!searching()) // nobody will read the ring
        real_event(event, subject, object, value);
    races::on_event(critical, event, subject, object, value);
    if (in_control)
        explore::on_event(critical, event, subject, object, value);
}

// ---- Time ----

WRAP(int64_t, now, (), "_ZN7machine3nowEv");
int64_t wrap_now() { return in_control ? explore::time::now : real_now(); }

WRAP(void, set_alarm, (int64_t), "_ZN7machine9set_alarmEx");
void wrap_set_alarm(int64_t time) {
    if (in_control)
        explore::time::alarm = time;
    else
        real_set_alarm(time);
}

WRAP(void, arm, (kernel::Timer&, const kernel::CriticalSection&, const kernel::Deadline&),
     "_ZN6kernel5Timer3armERKNS_15CriticalSectionERKNS_8DeadlineE");
void wrap_arm(kernel::Timer& timer, const kernel::CriticalSection& critical,
              const kernel::Deadline& deadline) {
    if (in_control)
        explore::note_timer(timer, deadline);
    real_arm(timer, critical, deadline);
}

WRAP(void, wait_for_interrupt, (), "_ZN7machine18wait_for_interruptEv");
void wrap_wait_for_interrupt() {
    if (in_control)
        explore::idle();
    else
        real_wait_for_interrupt();
}

// Booting takes seconds at a low --mips, and a program may seed its random numbers with the date.
WRAP(int64_t, calendar_time, (), "_ZN7machine13calendar_timeEv");
int64_t wrap_calendar_time() {
    constexpr int64_t start_of_2025 = 1'735'689'600;
    return explore::control_is_asked_for() ? start_of_2025 : real_calendar_time();
}

// ---- Devices ----

WRAP(void, write, (machine::Stream, const char*, size_t), "_ZN7machine5writeENS_6StreamEPKcj");
void wrap_write(machine::Stream stream, const char* bytes, size_t count) {
    if (!searching() || explore::may_speak)
        real_write(stream, bytes, count);
    else if (stream != machine::Stream::report && explore::run->output)
        explore::run->output->add(stream, bytes, count);
}

WRAP(machine::Input, poll_input, (), "_ZN7machine10poll_inputEv");
machine::Input wrap_poll_input() {
    if (in_control)
        explore::note_input();
    return searching() ? explore::remembered_input(real_poll_input) : real_poll_input();
}

WRAP(void, set_line_masked, (unsigned, bool), "_ZN7machine15set_line_maskedEjb");
void wrap_set_line_masked(unsigned line, bool masked) {
    if (in_control)
        explore::refuse(
            "this program handles a device's interrupts, and no schedule can say when those come");
    real_set_line_masked(line, masked);
}

WRAP(void, set_guarded, (const void*, size_t, bool), "_ZN7machine11set_guardedEPKvjb");
void wrap_set_guarded(const void* start, size_t size, bool guarded) {
    if (searching())
        explore::set_guarded_until_restored(start, size, guarded);
    else
        real_set_guarded(start, size, guarded);
}

} // namespace observe
