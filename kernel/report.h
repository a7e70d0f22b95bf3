// What the kernel has to tell the user, in both builds. report/ sends it to the tools, which put it in the
// program's own names. The clock stands still meanwhile, so a report does not change the run.
#pragma once

namespace kernel {

struct Thread;

namespace report {

// After these the run goes on.
void deadlock(const Thread& closes_the_cycle);
void ended_holding_mutexes(const Thread&);

// These end it.
[[noreturn]] void stall(); // no thread can ever run again
[[noreturn]] void blocked_in_handler();
[[noreturn]] void panic(const char* broken_rule);

} // namespace report
} // namespace kernel
