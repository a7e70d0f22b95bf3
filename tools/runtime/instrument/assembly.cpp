// A loop that is written in assembly calls no hook, so under the explorer a spin there would keep the CPU for
// ever. For a program that has such code, and only for that, the real timer ticks and looks out for it.
#include "tools/runtime/instrument/assembly.h"

#include "kernel/report/backtrace.h"
#include "tools/runtime/explore/accounts.h"
#include "tools/runtime/explore/control.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/instrument/wrap.h"

extern "C" const char interrupt_entries_start[], interrupt_entries_end[];

namespace observe {

int64_t real_now() asm("__real__ZN7machine3nowEv");
void real_set_alarm(int64_t) asm("__real__ZN7machine9set_alarmEx");

namespace {

constexpr int64_t tick = 1'000'000;

uintptr_t interrupted_instruction() {
    machine::Frame frame = machine::own_frame();
    while (frame.instruction - address_of(interrupt_entries_start) >=
           size_t(interrupt_entries_end - interrupt_entries_start))
        frame = machine::caller_of(frame);
    return machine::caller_of(frame).instruction;
}

} // namespace

void start_watching_assembly() {
    if (explore::in_control && has_assembly())
        real_set_alarm(real_now() + tick);
}

WRAP(void, on_alarm, (), "_ZN6kernel10interrupts8on_alarmEv");
void wrap_on_alarm() {
    static uint64_t effort_at_last_tick;
    if (!explore::in_control)
        return real_on_alarm();
    start_watching_assembly();
    uint64_t effort = explore::run->effort + blocks_run;
    bool no_hook_was_called = effort == effort_at_last_tick;
    effort_at_last_tick = effort;
    if (no_hook_was_called && is_instrumented(interrupted_instruction()))
        explore::linger_in_assembly();
}

} // namespace observe
