#include "tools/runtime/explore/run.h"

#include "arch/x86/shutdown.h"
#include "kernel/report/ending.h"
#include "kernel/report/record.h"
#include "tools/runtime/explore/control.h"
#include "tools/runtime/explore/hand.h"
#include "tools/runtime/explore/progress.h"
#include "tools/runtime/explore/search.h"
#include "tools/runtime/explore/snapshot.h"
#include "tools/runtime/explore/story.h"
#include "tools/runtime/instrument/arena.h"

namespace observe::explore {

Run* run;
bool may_speak;
bool first_format;

namespace {

constexpr size_t search_stack_size = 2 * 1024 * 1024;
constexpr uint64_t effort_per_restore = 1000;
constexpr uint64_t effort_between_heartbeats = 200'000;

// The memory that a snapshot leaves out. It starts as zeroes.
struct Lasting {
    machine::Context program; // at its start
    machine::Context search;
    Snapshot snapshot;
    Findings findings;
    SearchMemory search_memory;
    char search_stack[search_stack_size];
};

Lasting* lasting;
size_t input_position;

[[gnu::noinline]] void tell_host(const char* kind) {
    kernel::CriticalSection critical;
    may_speak = true;
    { Record record(critical, kind); }
    may_speak = false;
}

[[gnu::noinline]] void spend_in_second_half() {
    if (run->sighting && !progress::is_watched)
        progress::begin_watching();
    if (run->effort - run->forgiven_effort <= run->effort_limit)
        return;
    run->cut_short = true;
    if (run->sighting)
        progress::judge(*run->sighting);
    end_by_exit(0);
}

void begin_search() {
    machine::disable_interrupts();
    lasting->snapshot.take(lasting, sizeof *lasting);
    search(lasting->findings, lasting->search_memory);
}

// The parameter is four numbers for each decision.
void read_plan(const char* text, Schedule& plan) {
    while (*text && !plan.full())
        plan.add({unsigned(next_number(text)), next_number(text), unsigned(next_number(text)),
                  Action(next_number(text)), false});
}

void prepare_replay(const char* schedule) {
    SearchMemory& memory = lasting->search_memory;
    read_plan(schedule, memory.plan);
    static Run replay = {lasting->findings, memory.plan, memory.taken};
    replay.searching = false;
    first_format = machine::number_parameter("format") < 2;
    if (machine::parameter("effort"))
        replay.effort_limit = machine::number_parameter("effort");
    run = &replay;
    if (const char* picks = machine::parameter("hand"))
        hand::take_over(picks);
}

} // namespace

Rules Rules::from_parameters() {
    return {machine::number_parameter("spurious") != 0, machine::number_parameter("punctual") != 0,
            machine::number_parameter("fair") != 0};
}

bool control_is_asked_for() { return machine::parameter("schedule") || machine::parameter("search"); }

void take_control_if_asked() {
    if (!control_is_asked_for())
        return;
    // A replay sets the same memory aside, so that the program's addresses are as they were in the search.
    lasting = reinterpret_cast<Lasting*>(arena::take_pages(sizeof(Lasting)));
    lasting->snapshot.reserve_room();
    in_control = true;
    multiprocessor = machine::number_parameter("multiprocessor");
    if (const char* schedule = machine::parameter("schedule"))
        return prepare_replay(schedule);
    machine::prepare_context(lasting->search, lasting->search_stack + search_stack_size, begin_search);
    machine::switch_context(&lasting->program, &lasting->search);
}

void perform(Run& next) {
    next.taken.count = 0;
    run = &next;
    machine::switch_context(&lasting->search, &lasting->program);
    lasting->snapshot.restore();
}

void end_run(int status) {
    machine::disable_interrupts();
    run->status = status;
    run->effort += effort_per_restore;
    story::finish();
    static machine::Context abandoned;
    machine::switch_context(&abandoned, &lasting->search);
    __builtin_unreachable();
}

void spend(unsigned effort) {
    static uint64_t effort_at_heartbeat;
    run->effort += effort;
    if (run->effort - run->forgiven_effort > run->effort_limit / 2)
        spend_in_second_half();
    if (run->effort - effort_at_heartbeat > effort_between_heartbeats && searching()) {
        effort_at_heartbeat = run->effort;
        tell_host("alive");
    }
}

void refuse(const char* reason) {
    run = nullptr;
    x86::refuse(reason);
}

uint64_t next_number(const char*& text) {
    uint64_t number = 0;
    for (; *text && *text != ','; ++text)
        number = number * 10 + (*text - '0');
    text += *text == ',';
    return number;
}

machine::Input remembered_input(machine::Input (*poll)()) {
    using machine::Input;
    Findings& findings = run->findings;
    if (findings.input_size == 0 && !findings.input_ended)
        tell_host("input");
    while (input_position == findings.input_size && !findings.input_ended) {
        Input input = poll();
        if (input.kind == Input::from_host && findings.input_size == Findings::input_capacity)
            refuse("a search can keep 4 MiB of standard input, and the program reads more");
        findings.input_ended = input.kind == Input::end;
        if (input.kind == Input::from_host)
            findings.input[findings.input_size++] = input.byte;
    }
    if (input_position == findings.input_size)
        return {Input::end, 0};
    return {Input::from_host, findings.input[input_position++]};
}

} // namespace observe::explore
