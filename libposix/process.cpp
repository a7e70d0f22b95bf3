#include "libposix/process.h"

#include <stdlib.h>
#include <unistd.h>

#include "kernel/idle.h"
#include "kernel/policy.h"
#include "kernel/report/ending.h"
#include "kernel/report/record.h"
#include "kernel/report/run_length.h"
#include "libposix/defaults.h"
#include "libposix/ids.h"
#include "libposix/libc/streams.h"
#include "libposix/misuse/threads.h"
#include "libposix/threads/keys.h"
#include "libposix/threads/memory.h"
#include "libposix/threads/scheduling.h"

using Function = void (*)();

extern "C" {
int program_main(int, char**, char**) asm("main");
void __call_exitprocs(int, void*); // newlib's: runs what atexit() registered
extern const Function __init_array_start[], __init_array_end[], __fini_array_start[], __fini_array_end[];
void* __dso_handle; // C++ passes this address when it registers a static object's destructor
}

namespace posix {
namespace {

constexpr size_t main_stack_size = 8 * 1024 * 1024;

char** arguments;
int argument_count;

// Booted with no parameters, a program still has a name.
void collect_arguments() {
    static char no_name[] = "program";
    arguments = reinterpret_cast<char**>(machine::take_memory(0));
    auto add = [](const char* text) {
        *reinterpret_cast<const char**>(machine::take_memory(sizeof text)) = text;
    };
    const char* argument = machine::parameter("argument");
    add(argument ? argument : no_name);
    for (argument_count = 1; argument && (argument = machine::parameter("argument", argument));
         ++argument_count)
        add(argument);
    add(nullptr);
}

void run_main() {
    streams::initialise();
    for (const Function* constructor = __init_array_start; constructor != __init_array_end; ++constructor)
        (*constructor)();
    exit(program_main(argument_count, arguments, environ));
}

kernel::Stack take_main_stack() {
    size_t share = machine::free_memory() / 8 / machine::page_size * machine::page_size;
    size_t size = share < main_stack_size ? share : main_stack_size;
    char* guard = machine::take_memory(ptrdiff_t(least_guard_size + size + machine::page_size));
    machine::set_guarded(guard, least_guard_size, true);
    // Running far off the end of a local array would otherwise reach main's own Pthread.
    machine::set_guarded(guard + least_guard_size + size, machine::page_size, true);
    return {guard + least_guard_size, size};
}

} // namespace

void run_program(kernel::Stack boot_stack) {
    kernel::CriticalSection critical;
    choose_defaults();
    kernel::policy::initialise(defaults.round_robin_quantum, machine::number_parameter("seed"));
    Pthread& main_thread = make_permanent_thread(take_main_stack());
    Pthread& idle_thread = make_permanent_thread(boot_stack);
    main_thread.function = reinterpret_cast<const void*>(program_main);
    collect_arguments();
    if (machine::hosted())
        observe::Record(critical, "start").number("protocol", 2).number("lowest", defaults.lowest_priority);

    // Time starts here, so that it does not depend on how the machine was booted.
    kernel::Duration date = kernel::seconds(machine::calendar_time());
    machine::start_clock();
    kernel::calendar_clock.set(critical, date);
    kernel::scheduler::initialise(critical, idle_thread);
    observe::limit_run_length(critical);

    (void)enrol(critical, main_thread);
    sched_param param = {};
    param.sched_priority = defaults.main_priority;
    apply_scheduling(critical, main_thread, defaults.main_policy, param);
    main_thread.start(critical, run_main);
    kernel::idle(critical);
}

} // namespace posix

using namespace posix;

// newlib's exit() closes standard input too, and would wait for ever for a thread that is reading it.
void exit(int status) {
    self().cancellation.enabled = false;
    run_thread_local_destructors();
    __call_exitprocs(status, nullptr);
    for (const Function* destructor = __fini_array_end; destructor != __fini_array_start;)
        (*--destructor)();
    streams::flush_at_exit();
    misuse::check_exit(status);
    observe::end_by_exit(status);
}

void _exit(int status) { observe::end_by_exit(status); }

pid_t getpid() { return process_id; }
pid_t getppid() { return 0; } // there is no parent
pid_t getpgrp() { return process_id; }
pid_t gettid() { return linux_id_of(self().number); }
