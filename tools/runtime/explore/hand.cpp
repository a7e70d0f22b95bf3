#include "tools/runtime/explore/hand.h"

#include "kernel/report/ending.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/explore/stores.h"
#include "tools/runtime/explore/story.h"
#include "tools/runtime/explore/waits.h"
#include "tools/runtime/explore/writes.h"
#include "tools/runtime/instrument/whereabouts.h"
#include "tools/runtime/races/order.h"

extern "C" char __read_only_end[];

namespace observe::explore::hand {

bool is_playing;

namespace {

using kernel::CriticalSection;
using kernel::Thread;
using kernel::scheduler::current;

const char* picks_left;
bool plays_on; // the plain way, after the last pick

struct Variable {
    uintptr_t address;
    size_t size;
};
constexpr unsigned most_variables = 16;
Variable variables[most_variables]; // the latest to be used
unsigned variable_count;

bool is_known(uintptr_t address) {
    for (const Variable& variable : variables)
        if (variable.address == address)
            return true;
    return false;
}

void tell_option(const CriticalSection& critical, const Decision& option) {
    Record record(critical, "option");
    record.number("action", unsigned(option.action)).number("target", option.target);
    if (const Thread* thread = thread_numbered(option.target)) {
        const Operation& operation = controlled[*thread].operation;
        record.address("place", operation.place)
            .text("name", operation.name ? operation.name : "")
            .number("is_access", !operation.name)
            .number("writes", operation.writes)
            .number("wakes", controlled[*thread].is_waking)
            .number("would_wait", wait_of(*thread).holds_up(*thread))
            .address("address", operation.object);
        if (machine::is_mapped(operation.object))
            whereabouts_of(operation.object).add_to(record);
    }
}

const Decision* choose(void*, const Choice& choice) {
    if (choice.kind == Choice::detail)
        return choice.find(Action::delay_store, 0);
    if (const Decision* going_on = choice.find(Action::run, choice.thread);
        going_on && choice.kind == Choice::slice)
        return going_on;
    // A new thread first comes to where it does something that matters.
    for (const Decision& option : choice)
        if (option.action == Action::run && option.target != 0 && option.target != choice.thread &&
            controlled[*thread_numbered(option.target)].position == 0)
            return &option;
    if (choice.option_count <= 1)
        return nullptr;

    if (*picks_left) {
        auto action = Action(next_number(picks_left));
        const Decision* pick = choice.find(action, next_number(picks_left));
        run->tells_story = !*picks_left && !plays_on;
        return pick;
    }
    if (plays_on) {
        run->tells_story = true;
        run->chooser = {};
        return nullptr;
    }
    CriticalSection critical;
    for (const Decision& option : choice)
        tell_option(critical, option);
    run->cut_short = true;
    end_by_exit(0);
}

} // namespace

void take_over(const char* picks) {
    is_playing = true;
    picks_left = picks;
    plays_on = machine::number_parameter("plays_on");
    run->tells_story = !*picks && !plays_on;
    run->rules = Rules::from_parameters();
    run->chooser = {choose, nullptr, true, false};
}

bool is_shared(const Access& access) {
    const void* memory = reinterpret_cast<const void*>(access.address);
    if (is_known(access.address))
        return true;
    if (access.address < address_of(__read_only_end) || races::is_library_lock(memory) ||
        current().stack.contains(memory))
        return false;
    if (access.size <= sizeof(uint64_t) && !access.frees)
        variables[variable_count++ % most_variables] = {access.address, access.size};
    return true;
}

void finish() {
    CriticalSection critical;
    story::finish();
    stores::hide_own();
    for (const Variable& variable : variables) {
        if (variable.size == 0)
            continue;
        Record record(critical, "value");
        record.address("address", variable.address).number("size", variable.size);
        record.number("before", writes::value_at(variable.address, variable.size));
        whereabouts_of(variable.address).add_to(record);
    }
    Record record(critical, "schedule");
    run->taken.add_to(record.number("cut_short", run->cut_short));
}

} // namespace observe::explore::hand
