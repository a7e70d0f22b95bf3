#include "tools/runtime/races/report.h"

#include "kernel/report/backtrace.h"
#include "kernel/report/ring.h"
#include "kernel/report/threads.h"
#include "kernel/scheduler.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/instrument/whereabouts.h"

namespace observe::races {
namespace {

bool wanted;

struct Pair {
    uintptr_t lower;
    uintptr_t higher;
};

// A hash table that never fills: a program with so many races has been told enough.
constexpr unsigned most_pairs = 1000;
constexpr unsigned table_size = 2039;
Pair reported[table_size];
unsigned pair_count;

bool is_first_time(uintptr_t a, uintptr_t b) {
    Pair pair = a < b ? Pair{a, b} : Pair{b, a};
    unsigned index = (pair.lower * 31 + pair.higher) % table_size;
    for (; reported[index].higher; index = (index + 1) % table_size)
        if (reported[index].lower == pair.lower && reported[index].higher == pair.higher)
            return false;
    if (pair_count == most_pairs)
        return false;
    reported[index] = pair;
    ++pair_count;
    return true;
}

} // namespace

void start_reporting() { wanted = machine::number_parameter("races"); }

bool any_reported() { return pair_count > 0; }

[[gnu::noinline]] void report_race(uintptr_t address, const Side& earlier, const Side& later) {
    if (explore::searching()) {
        explore::run->findings.racy_places.add(earlier.place);
        explore::run->findings.racy_places.add(later.place);
    }
    if (!wanted || !is_first_time(earlier.place, later.place) || explore::searching())
        return;
    kernel::CriticalSection critical;
    machine::StoppedClock stopped;
    for (const kernel::Thread& thread : kernel::all_threads)
        if (thread.number == earlier.thread || thread.number == later.thread)
            describe_thread(critical, thread, machine::own_frame());
    ring::describe(critical);
    Record record(critical, "race");
    whereabouts_of(address).add_to(record.address("address", address));
    const Side sides[] = {earlier, later};
    for (const Side& side : sides)
        record.number("thread", side.thread)
            .address("place", side.place)
            .number("writes", side.writes)
            .number("atomic", side.atomic);
}

void report_giving_up() {
    if (explore::searching()) {
        explore::run->findings.detector_gave_up = true;
    } else if (wanted) {
        kernel::CriticalSection critical;
        machine::StoppedClock stopped;
        Record(critical, "race").number("gave_up", 1);
    }
}

} // namespace observe::races
