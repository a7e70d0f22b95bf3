#include "tools/runtime/explore/search.h"

#include "kernel/report/record.h"
#include "tools/runtime/explore/failure.h"
#include "tools/runtime/explore/random.h"

namespace observe::explore {
namespace {

using kernel::CriticalSection;

// A program may run for ever, so each run is cut short after some effort. If runs are cut short, one is now
// and then given far more, to see whether the program is only long.
constexpr uint64_t usual_effort_limit = 30'000;
constexpr uint64_t first_effort_limit = 500'000;
constexpr uint64_t first_long_effort_limit = 16'000'000;
constexpr uint64_t effort_for_fewer_preemptions = 1'500'000;
constexpr uint64_t effort_between_reports = 100'000;

class Search {
public:
    Search(Findings& findings, SearchMemory& memory) : findings_(findings), memory_(memory) {}

    [[noreturn]] void go() {
        measure({}, first_effort_limit);
        while (systematic_ || at_random_) {
            if (systematic_)
                search_to_next_bound();
            else
                try_random();
            systematic_ |= exhausted_ && knowledge() != knowledge_;
        }
        finish();
    }

private:
    // ---- One run ----

    Run attempt(const Schedule& plan, Chooser chooser, uint64_t effort_limit) {
        Run run = {findings_, plan, memory_.taken, chooser};
        run.spurious = spurious_;
        run.punctual = punctual_;
        run.effort_limit = effort_limit;
        perform(run);

        ++schedules_;
        cut_short_ += run.cut_short;
        cut_effort_ += run.cut_short ? run.effort : 0;
        if (run.status != 0)
            fail(run);
        unreported_effort_ += run.effort;
        return run;
    }

    // Between runs, once their results have been counted.
    void pause() {
        if (failure_ && unreported_effort_ >= effort_for_fewer_preemptions)
            failure_->tell();
        if (failure_)
            return;
        if (schedules_ == budget_)
            finish();
        if (unreported_effort_ >= effort_between_reports || schedules_ == 1)
            report("progress");
    }

    // A run that also shows how long the program is.
    void measure(Chooser chooser, uint64_t effort_limit) {
        Run run = attempt(memory_.plain, chooser, effort_limit);
        if (!run.cut_short && 4 * run.effort > effort_limit_)
            effort_limit_ = 4 * run.effort;
        pause();
    }

    void try_random() {
        bool longer = effort_limit_ == usual_effort_limit && random_.below(32) == 0;
        Run run = attempt(memory_.plain, random_.for_next_run(), longer ? first_effort_limit : effort_limit_);
        random_effort_ += run.effort;
        ++random_schedules_;
        pause();
        try_long_if_due();
    }

    void try_long_if_due() {
        if (failure_ || cut_effort_ < long_run_due_ || effort_limit_ > usual_effort_limit)
            return;
        random_schedules_ += at_random_;
        measure(at_random_ ? random_.for_long_run() : Chooser{}, long_effort_limit_);
        long_run_due_ = cut_effort_ + 2 * long_effort_limit_;
        long_effort_limit_ *= 4;
    }

    // ---- The systematic search ----

    // What the options of a run depend on. If it changes, the schedules so far were not all that there are.
    uint64_t knowledge() const {
        return findings_.racy_places.count() + findings_.real_time + findings_.detector_gave_up +
               effort_limit_;
    }

    unsigned bounds_that_stand() const { return knowledge() == knowledge_ ? bounds_done_ : 0; }

    void search_to_next_bound() {
        bounds_done_ = bounds_that_stand();
        knowledge_ = knowledge();
        exhausted_ = beyond_bound_ = overflowed_ = cut_in_pass_ = false;
        schedules_in_pass_ = 0;
        memory_.plan.count = 0;
        option_count_ = 0;
        descend(bounds_done_);
        if (knowledge() != knowledge_)
            return;
        if (overflowed_) {
            systematic_ = false;
            return;
        }
        ++bounds_done_;
        covered_ = schedules_in_pass_;
        covered_in_part_ = cut_in_pass_;
        exhausted_ = !beyond_bound_;
        systematic_ = !exhausted_;
        if (exhausted_ && !covered_in_part_ && !failure_)
            finish();
    }

    // Tries the plan, and every way to go on from it with at most so many preemptions.
    void descend(unsigned preemptions) {
        pause();
        unsigned first = option_count_;
        preemptions_left_ = preemptions;
        auto note = [](void* self, const Choice& choice) -> const Decision* {
            static_cast<Search*>(self)->note_options(choice);
            return nullptr;
        };
        Run run = attempt(memory_.plan, {note, this}, effort_limit_);
        systematic_effort_ += run.effort;
        cut_in_pass_ |= run.cut_short;
        ++schedules_in_pass_;

        unsigned end = option_count_;
        overflowed_ |= memory_.plan.full();
        for (unsigned index = first; index < end && !memory_.plan.full(); ++index) {
            pause();
            try_long_if_due();
            while (at_random_ && random_effort_ < systematic_effort_)
                try_random();
            if (knowledge() != knowledge_)
                break;
            memory_.plan.add(memory_.options[index]);
            descend(preemptions - memory_.options[index].preempts);
            --memory_.plan.count;
        }
        option_count_ = first;
    }

    void note_options(const Choice& choice) {
        if (memory_.taken.count < memory_.plan.count)
            return;
        for (const Decision* option = choice.options; option != choice.options + choice.option_count;
             ++option) {
            if (option->preempts && preemptions_left_ == 0)
                beyond_bound_ = true;
            else if (option_count_ == SearchMemory::option_capacity)
                overflowed_ = true;
            else
                memory_.options[option_count_++] = *option;
        }
    }

    // ---- Telling the host ----

    void report(const char* kind) {
        unreported_effort_ = 0;
        Record(CriticalSection(), kind)
            .number("schedules", schedules_)
            .number("random", random_schedules_)
            .number("cut_short", cut_short_)
            .number("bounds", bounds_that_stand())
            .number("covered", covered_)
            .number("covered_in_part", covered_in_part_)
            .number("exhausted", bounds_that_stand() > 0 && exhausted_)
            .number("racy_places", findings_.racy_places.count())
            .number("real_time", findings_.real_time)
            .number("conditions", findings_.conditions)
            .number("detector_gave_up", findings_.detector_gave_up);
    }

    [[noreturn]] void finish() {
        report("searched");
        machine::power_off(0);
    }

    // Leaving decisions out does not always reach the fewest preemptions, so the systematic search goes on
    // for a while below the number that is left. If it finds another failure, that comes here too.
    [[noreturn]] void fail(const Run& run) {
        bool first = !failure_;
        if (first)
            report("found");
        Failure failure(run, memory_);
        failure.shrink();
        failure_ = &failure;
        at_random_ = false;
        systematic_ = first && run.effort < effort_for_fewer_preemptions / 10;
        while (systematic_ && bounds_that_stand() < failure.preemptions())
            search_to_next_bound();
        failure.tell();
    }

    Findings& findings_;
    SearchMemory& memory_;
    const uint32_t budget_ = machine::number_parameter("search"); // 0 for none
    const bool spurious_ = machine::number_parameter("spurious");
    const bool punctual_ = machine::number_parameter("punctual");
    bool at_random_ = machine::number_parameter("random");
    bool systematic_ = machine::number_parameter("systematic");
    Failure* failure_ = nullptr;
    RandomChooser random_{machine::number_parameter("search_seed")};

    uint64_t schedules_ = 0, random_schedules_ = 0, cut_short_ = 0;
    uint64_t systematic_effort_ = 0, random_effort_ = 0, cut_effort_ = 0, unreported_effort_ = 0;
    uint64_t effort_limit_ = usual_effort_limit;
    uint64_t long_effort_limit_ = first_long_effort_limit;
    uint64_t long_run_due_ = first_effort_limit + 10 * usual_effort_limit;

    // A pass tries every schedule within one bound on preemptions.
    uint64_t knowledge_ = 0;
    uint64_t schedules_in_pass_ = 0;
    unsigned option_count_ = 0;
    unsigned preemptions_left_ = 0;
    bool beyond_bound_ = false, overflowed_ = false, cut_in_pass_ = false;

    // What the last whole pass showed.
    unsigned bounds_done_ = 0;
    uint64_t covered_ = 0;
    bool covered_in_part_ = false, exhausted_ = false;
};

} // namespace

void search(Findings& findings, SearchMemory& memory) { Search(findings, memory).go(); }

} // namespace observe::explore
