// Joins the layers: gives the machine its handlers, and starts the program's first thread.
#include "kernel/alert.h"
#include "kernel/interrupts.h"
#include "kernel/report/ending.h"
#include "kernel/report/ring.h"
#include "libposix/faults.h"
#include "libposix/process.h"

extern "C" [[noreturn]] void start_kernel(const void* boot_information, char* stack, size_t stack_size) {
    machine::initialise(boot_information, {
                                              .alarm = kernel::interrupts::on_alarm,
                                              .line = kernel::interrupts::on_line,
                                              .soft_interrupt = kernel::alerts::take,
                                              .fault = posix::on_fault,
                                              .stop_request = observe::end_on_request,
                                          });
    if constexpr (kernel::checked_build)
        observe::ring::initialise();
    posix::run_program({stack, stack_size});
}
