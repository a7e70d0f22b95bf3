#include "kernel/report/ending.h"

#include "kernel/report/backtrace.h"
#include "kernel/report/record.h"
#include "kernel/report/ring.h"
#include "kernel/report/threads.h"
#include "kernel/scheduler.h"

namespace observe {
namespace {

using kernel::CriticalSection;

constexpr int status_deadlock = 123;
constexpr int status_stopped = 124;
constexpr int status_by_signal = 128;
constexpr int status_abort = 134;

void (*flush_output)();
bool ending;
int64_t end_time;

// From here on nothing else runs. If a report itself faults, the second attempt leaves out what it can.
bool begin_ending() {
    machine::disable_interrupts();
    if (ending)
        return false;
    ending = true;
    end_time = machine::now();
    return true;
}

[[noreturn]] void finish(const CriticalSection& critical, const char* cause, int status) {
    if constexpr (kernel::checked_build)
        if (machine::hosted())
            ring::describe(critical);
    const kernel::Thread* running = kernel::scheduler::running;
    {
        Record record(critical, "end");
        record.text("cause", cause).number("status", status);
        record.number("time", end_time).number("running", running ? running->number : 0);
    }
    machine::power_off(status);
}

// The interrupted thread may be the idle one, which is not among those that are described.
void describe_handler(const CriticalSection& critical, const machine::Frame& at) {
    Record record(critical, "handler");
    backtrace(kernel::scheduler::current(), at).write_to(record);
}

[[noreturn]] void fail(const CriticalSection& critical, const char* cause, int status,
                       const machine::Frame& at) {
    if (begin_ending()) {
        if (kernel::scheduler::in_interrupt)
            describe_handler(critical, at);
        // Ends the kernel's part first: if the C library's buffer is damaged, the threads are still
        // described.
        describe_all_threads(critical, at);
        rescue_output();
    }
    finish(critical, cause, status);
}

// Where a fault or a stop request came, in the form of a return address (see machine::caller_of).
machine::Frame just_past(machine::Frame frame) {
    ++frame.instruction;
    return frame;
}

} // namespace

void set_output_rescue(void (*flush)()) { flush_output = flush; }

void rescue_output() {
    if (flush_output)
        flush_output();
}

void end_by_exit(int status) {
    CriticalSection critical;
    if (begin_ending() && machine::number_parameter("trace"))
        describe_all_threads(critical, machine::own_frame());
    finish(critical, "exit", status & 0xff);
}

void end_by_signal(int signal) {
    CriticalSection critical;
    fail(critical, "signal", status_by_signal + signal, machine::own_frame());
}

void end_by_fault(const machine::Fault& fault, int signal) {
    CriticalSection critical;
    // A second fault is the report's own, as it reads damaged memory. The first is the one to tell.
    if (!ending) {
        Record record(critical, "fault");
        record.number("kind", unsigned(fault.kind))
            .address("address", fault.address)
            .number("in_handler", kernel::scheduler::in_interrupt);
        if (kernel::scheduler::running)
            scanned_backtrace(kernel::scheduler::current(), just_past(fault.frame)).write_to(record);
    }
    fail(critical, "fault", status_by_signal + signal, just_past(fault.frame));
}

void end_by_memory_error(int status) {
    CriticalSection critical;
    fail(critical, "memory", status, machine::own_frame());
}

void end_by_endless_spin() {
    CriticalSection critical;
    fail(critical, "spin", status_deadlock, machine::own_frame());
}

// With interrupts off the kernel may be half-way through a switch, and a description would mislead. So the
// stop waits for them to come on. The host asks again and again, in case they never do.
void end_on_request(const machine::Frame& frame, bool interrupts_were_on) {
    constexpr int64_t patience = 20'000'000; // nanoseconds
    constexpr unsigned most_requests = 15;
    static unsigned requests;
    static int64_t first_request;
    static bool granted;
    if (ending || granted)
        return;
    if (requests++ == 0)
        first_request = machine::now();
    int64_t off_for = interrupts_were_on ? 0 : machine::now() - first_request;
    if (!interrupts_were_on && machine::was_halted(frame))
        off_for = patience; // they are off for good, and to return would wake the CPU
    if (!interrupts_were_on && machine::hosted() && off_for < patience && requests < most_requests)
        return machine::repeat_stop_request();

    granted = true;
    CriticalSection critical;
    if (const kernel::Thread* running = kernel::scheduler::running) {
        Record record(critical, "stop");
        record.number("interrupts_on", interrupts_were_on).number("off_for", off_for > 0 ? off_for : 0);
        scanned_backtrace(*running, just_past(frame)).write_to(record);
    }
    fail(critical, "stopped", status_stopped, just_past(frame));
}

} // namespace observe

void kernel::report::stall() {
    CriticalSection critical;
    observe::fail(critical, "deadlock", observe::status_deadlock, machine::own_frame());
}

void kernel::report::blocked_in_handler() {
    CriticalSection critical;
    observe::fail(critical, "blocked_in_handler", observe::status_abort, machine::own_frame());
}

void kernel::report::panic(const char* broken_rule) {
    CriticalSection critical;
    observe::Record(critical, "panic").text("rule", broken_rule);
    observe::fail(critical, "panic", observe::status_abort, machine::own_frame());
}
