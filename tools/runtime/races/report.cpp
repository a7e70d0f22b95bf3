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

// A set that never fills: a program with so many races has been told enough.
class Pairs {
public:
    bool empty() const { return count_ == 0; }

    // Returns whether the pair is new. `second` is not 0.
    bool add(uintptr_t first, uintptr_t second) {
        unsigned index = (first * 31 + second) % table_size;
        for (; table_[index].second; index = (index + 1) % table_size)
            if (table_[index].first == first && table_[index].second == second)
                return false;
        if (count_ == most)
            return false;
        table_[index] = {first, second};
        ++count_;
        return true;
    }

private:
    static constexpr unsigned most = 4000, table_size = 8191;
    struct {
        uintptr_t first, second;
    } table_[table_size];
    unsigned count_;
};

Pairs racing_places, places_on_addresses;

// Two lines that race over a whole array are told once. So is each of many lines that race on one variable,
// though they make far more pairs.
bool is_news(uintptr_t address, uintptr_t a, uintptr_t b) {
    if (!racing_places.add(a < b ? a : b, a < b ? b : a))
        return false;
    bool first_is_new = places_on_addresses.add(address, a);
    return places_on_addresses.add(address, b) || first_is_new;
}

void send(const kernel::CriticalSection& critical, uintptr_t address, const Side& earlier,
          const Side& later) {
    Record record(critical, "race");
    whereabouts_of(address).add_to(record.address("address", address));
    const Side sides[] = {earlier, later};
    for (const Side& side : sides)
        record.number("thread", side.thread)
            .address("place", side.place)
            .number("writes", side.writes)
            .number("atomic", side.atomic)
            .number("frees", side.frees)
            .number("event", side.event);
}

} // namespace

void start_reporting() { wanted = machine::number_parameter("races"); }

bool any_reported() { return !racing_places.empty(); }

[[gnu::noinline]] void report_race(uintptr_t address, const Side& earlier, const Side& later) {
    if (explore::searching()) {
        if (explore::run->supposes) // the program never goes this way
            return;
        explore::run->findings.has_races = true;
        explore::run->findings.racy_places.add(earlier.place);
        explore::run->findings.racy_places.add(later.place);
    }
    if (!wanted || !is_news(address, earlier.place, later.place) || explore::searching())
        return;
    kernel::CriticalSection critical;
    machine::StoppedClock stopped;
    for (const kernel::Thread& thread : kernel::all_threads)
        if (thread.number == earlier.thread || thread.number == later.thread)
            describe_thread(critical, thread, machine::own_frame());
    ring::describe(critical);
    send(critical, address, earlier, later);
    ring::await_reader(critical);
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
