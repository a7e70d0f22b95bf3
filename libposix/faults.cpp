#include "libposix/faults.h"

#include <signal.h>
#include <stdlib.h>

#include "kernel/report/ending.h"
#include "kernel/scheduler.h"

namespace posix {
namespace {

struct Cause {
    int signal;
    int code;
};

// In the order of machine::FloatingPointFault.
constexpr uint8_t floating_point_codes[] = {FPE_FLTINV, FPE_FLTDIV, FPE_FLTOVF, FPE_FLTUND, FPE_FLTRES};

Cause cause_of(machine::FaultKind kind) {
    using machine::FaultKind;
    switch (kind) {
    case FaultKind::division:
        return {SIGFPE, FPE_INTDIV};
    case FaultKind::floating_point:
        return {SIGFPE, floating_point_codes[int(machine::floating_point_fault())]};
    case FaultKind::instruction:
        return {SIGILL, ILL_ILLOPC};
    case FaultKind::breakpoint:
        return {SIGTRAP, TRAP_BRKPT};
    case FaultKind::read_only:
        return {SIGSEGV, SEGV_ACCERR};
    default:
        return {SIGSEGV, SEGV_MAPERR};
    }
}

} // namespace

bool (*catch_fault)(const machine::Fault&, int, int);
void (*catch_abort)();

void on_fault(const machine::Fault& fault) {
    auto [signal, code] = cause_of(fault.kind);
    if (!catch_fault || !fault.interrupts_were_on || !catch_fault(fault, signal, code))
        observe::end_by_fault(fault, signal);
}

} // namespace posix

// A handler may catch it, but if the handler returns the process ends all the same.
void abort() {
    if (posix::catch_abort && !kernel::scheduler::in_interrupt)
        posix::catch_abort();
    observe::end_by_signal(SIGABRT);
}
