#include "tools/runtime/explore/search.h"

#include "tools/runtime/explore/random.h"
#include "tools/runtime/instrument/assembly.h"

namespace observe::explore {
namespace {

using kernel::CriticalSection;

// A program may run for ever, so each run is cut short after some effort. If runs are cut short, many are
// given less still, and now and then one is given far more, to see whether the program is only long.
constexpr uint64_t short_effort_limit = 4'000;
constexpr uint64_t usual_effort_limit = 30'000;
constexpr uint64_t first_effort_limit = 500'000;
constexpr uint64_t first_long_effort_limit = 16'000'000;

// The reduced search has half of the time while it may yet finish, and then a fifth.
constexpr uint64_t effort_for_reduction = 15'000'000;
constexpr uint64_t least_blind_effort = 500'000;
constexpr uint64_t effort_to_shrink = 4'000'000;
constexpr uint64_t effort_for_fair_failure = 600'000;
constexpr uint64_t effort_for_fewer_preemptions = 1'500'000;
constexpr uint64_t effort_between_reports = 100'000;

class Search {
public:
    Search(Findings& findings, SearchMemory& memory) : findings_(findings), memory_(memory) {
        trials_.begin(findings);
    }

    [[noreturn]] void go() {
        measure({}, first_effort_limit);
        report("progress");
        while (failure_.status == 0 && schedules_ != budget_ && try_another())
            if (trials_.effort - effort_at_report_ >= effort_between_reports)
                report("progress");
        if (failure_.status == 0) {
            report("searched", true);
        } else {
            simplify_failure();
            tell_failure();
        }
        machine::power_off(0);
    }

private:
    // ---- One run ----

    // Comes after whoever chose the run's schedule has learnt from it, as this makes runs of its own.
    void count(const Run& run) {
        ++schedules_;
        cut_short_ += run.cut_short;
        cut_effort_ += run.cut_short ? run.effort : 0;
        findings_.ends_soon |= run.ended() && run.effort < usual_effort_limit;
        if (run.status != 0)
            return note_failure(run);
        if (failure_.status != 0)
            return;
        if (run.ended() && wants_same_output_)
            trials_.expect_this_output();
        memory_.remarks.consider(trials_, run);
    }

    Run attempt(const Schedule& plan, Chooser chooser, uint64_t effort_limit) {
        Run run = trials_.prepare(plan, effort_limit);
        run.chooser = chooser;
        trials_.carry_out(run);
        return run;
    }

    // A run that also shows how long the program is.
    void measure(Chooser chooser, uint64_t effort_limit) {
        Run run = attempt(trials_.plain(), chooser, effort_limit);
        if (run.ended() && 4 * run.effort > effort_limit_)
            effort_limit_ = 4 * run.effort;
        has_ended_ |= run.ended();
        count(run);
    }

    // ---- Taking turns ----

    // Returns false if there is nothing left to try.
    bool try_another() {
        restart_if_outdated();
        if (is_complete())
            return false;
        if (is_exhausted()) {
            charge(blind_effort_, &Search::try_blind);
            return true;
        }
        bool reduces = reduces_ && !has_assembly() && reduction_.state() == Reduction::State::searching;
        bool bounds = bounds_ && bounded_.can_go_on();
        uint64_t others = bounded_effort_ + random_effort_;
        uint64_t share = others < effort_for_reduction
                             ? others
                             : effort_for_reduction + (others - effort_for_reduction) / 4;

        if (failure_.status == 0 && cut_effort_ >= long_run_due_ && !has_ended_)
            try_long();
        else if (reduces && (reduced_effort_ <= share || !(bounds || at_random_)))
            charge(reduced_effort_, &Search::try_reduced);
        else if (bounds && (bounded_effort_ <= random_effort_ / (has_ended_ ? 1 : 4) || !at_random_))
            charge(bounded_effort_, &Search::try_bounded);
        else if (at_random_ && has_unseen_copies() && blind_effort_ < random_effort_ / 4)
            charge(blind_effort_, &Search::try_blind);
        else if (at_random_)
            charge(random_effort_, &Search::try_random);
        else
            return false;
        return true;
    }

    void charge(uint64_t& account, void (Search::*strategy)()) {
        uint64_t before = trials_.effort;
        (this->*strategy)();
        account += trials_.effort - before;
    }

    void try_reduced() {
        Run run = trials_.prepare(trials_.plain(), effort_limit_);
        reduction_.prepare(run);
        trials_.carry_out(run);
        reduction_.learn_from(run);
        reduced_schedules_ += run.ended();
        count(run);
    }

    void try_bounded() {
        Run run = attempt(bounded_.plan(), bounded_.chooser(), effort_limit_);
        bounded_.learn_from(run);
        count(run);
    }

    void try_random() {
        uint64_t effort_limit = effort_limit_;
        if (!has_ended_ && random_.below(8) != 0)
            effort_limit = short_effort_limit;
        else if (effort_limit_ == usual_effort_limit && random_.below(32) == 0)
            effort_limit = first_effort_limit;
        ++random_schedules_;
        count(attempt(trials_.plain(), random_.for_next_run(), effort_limit));
    }

    // A race with an access that the compiler does not tell of is never seen, so this may switch at any.
    void try_blind() {
        Run run = trials_.prepare(trials_.plain(), effort_limit_);
        run.chooser = random_.for_next_run();
        run.switches_anywhere = has_unseen_copies();
        trials_.carry_out(run);
        ++random_schedules_;
        count(run);
    }

    void try_long() {
        random_schedules_ += at_random_;
        measure(at_random_ ? random_.for_long_run(findings_.has_races) : Chooser{}, long_effort_limit_);
        long_run_due_ = cut_effort_ + 2 * long_effort_limit_;
        long_effort_limit_ *= 4;
    }

    // ---- What has been covered ----

    uint64_t knowledge() const { return findings_.version() + effort_limit_; }
    bool is_outdated() const { return knowledge() != knowledge_; }

    void restart_if_outdated() {
        if (is_outdated())
            restart();
    }

    void restart() {
        knowledge_ = knowledge();
        reduced_schedules_ = 0;
        reduction_.restart();
        bounded_.restart();
    }

    bool is_reduced_in_full() const {
        return !is_outdated() && reduction_.state() == Reduction::State::complete;
    }

    bool is_complete() const {
        // Neither a race on an unseen copy nor a livelock shows in a systematic search.
        bool may_hide_more = has_unseen_copies() || findings_.undoes_changes;
        return is_exhausted() && !(at_random_ && may_hide_more && blind_effort_ < least_blind_effort);
    }

    bool is_exhausted() const {
        return is_reduced_in_full() ||
               (!is_outdated() && bounded_.covered().exhausted && !bounded_.covered().in_part);
    }

    void report(const char* kind, bool is_last = false) {
        effort_at_report_ = trials_.effort;
        BoundedSearch::Covered covered = is_outdated() ? BoundedSearch::Covered{} : bounded_.covered();
        CriticalSection critical;
        Record record(critical, kind);
        record.number("schedules", schedules_)
            .number("random", random_schedules_)
            .number("cut_short", cut_short_)
            .number("has_ended", has_ended_)
            .number("complete", failure_.status == 0 && (is_last ? is_exhausted() : is_complete()))
            .number("reduced", is_reduced_in_full() ? reduced_schedules_ : 0)
            .number("bounds", covered.bounds)
            .number("covered", covered.schedules)
            .number("covered_in_part", covered.in_part)
            .number("exhausted", covered.exhausted)
            .number("races", findings_.has_races)
            .number("abandons_waiters", findings_.abandons_waiters)
            .number("detector_gave_up", findings_.detector_gave_up)
            .number("real_time", findings_.real_time)
            .number("ceilings", findings_.has_ceilings)
            .number("masks_interrupts", findings_.masks_interrupts)
            .number("conditions", findings_.conditions)
            .number("weak_exchanges", findings_.weak_exchanges)
            .number("weak_stores", findings_.weak_stores);
        memory_.remarks.add_counts_to(record);
    }

    // ---- A failure ----

    void note_failure(const Run& run) {
        bool is_first = failure_.status == 0;
        if (!is_first && (run.status != failure_.status || !is_simpler(trials_.taken(), memory_.failing)))
            return;
        failure_ = {run.status, run.effort, run.effort_limit};
        if (is_first)
            report("found");
        memory_.shrinker.shrink(trials_, run, run.effort < effort_to_shrink ? effort_to_shrink : 1);
        memory_.failing.copy_from(memory_.shrinker.result());
    }

    // Shrinking does not always reach the simplest schedule, so the search goes on for a while.
    void simplify_failure() {
        const Schedule& failing = memory_.failing;
        if (failure_.effort > effort_for_fewer_preemptions / 10)
            return;
        reduces_ = bounds_ = at_random_ = true;
        if (failing.unfairness() > 0) {
            trials_.rules.fair = true;
            restart();
            for (uint64_t end = trials_.effort + effort_for_fair_failure;
                 failing.unfairness() > 0 && trials_.effort < end && try_another();) {
            }
        }
        trials_.rules.fair = failing.unfairness() == 0;
        restart();
        uint64_t end = trials_.effort + effort_for_fewer_preemptions;
        for (unsigned runs = 1;
             bounded_.covered().bounds < failing.cost() && bounded_.can_go_on() && trials_.effort < end;
             ++runs) {
            if (runs % 4 == 0 && failing.cost() > 1 && bounded_.covered().bounds < 2)
                count(attempt(trials_.plain(), random_.for_one_preemption(), effort_limit_));
            else
                try_bounded();
            restart_if_outdated();
        }
    }

    void tell_failure() {
        CriticalSection critical;
        {
            Record record(critical, "schedule");
            memory_.failing.add_to(
                record.number("status", failure_.status).number("effort", failure_.effort_limit));
        }
        if (failure_.effort < first_effort_limit) {
            Run rehearsal = trials_.prepare(memory_.failing, failure_.effort_limit);
            rehearsal.learns_sharing = true;
            perform(rehearsal);
        }
        Run telling = trials_.prepare(memory_.failing, failure_.effort_limit);
        telling.tells_story = true;
        perform(telling);
        Record(critical, "told").number("status", telling.status);
    }

    Findings& findings_;
    SearchMemory& memory_;
    Trials& trials_ = memory_.trials;
    Reduction& reduction_ = memory_.reduction;
    BoundedSearch& bounded_ = memory_.bounded;
    RandomChooser random_{machine::number_parameter("search_seed")};

    const uint32_t budget_ = machine::number_parameter("search"); // 0 for none
    const bool wants_same_output_ = machine::number_parameter("same_output");
    bool at_random_ = machine::number_parameter("random");
    bool reduces_ = machine::number_parameter("reduced");
    bool bounds_ = machine::number_parameter("bounded");

    struct {
        int status; // 0 while there is none
        uint64_t effort;
        uint64_t effort_limit;
    } failure_ = {};

    uint64_t schedules_ = 0, random_schedules_ = 0, reduced_schedules_ = 0, cut_short_ = 0;
    uint64_t reduced_effort_ = 0, bounded_effort_ = 0, random_effort_ = 0, blind_effort_ = 0, cut_effort_ = 0,
             effort_at_report_ = 0;
    bool has_ended_ = false; // in a run that measured it
    uint64_t effort_limit_ = usual_effort_limit;
    uint64_t long_effort_limit_ = first_long_effort_limit;
    uint64_t long_run_due_ = first_effort_limit + 1'000'000;
    uint64_t knowledge_ = 0; // when the systematic searches began
};

} // namespace

void search(Findings& findings, SearchMemory& memory) { Search(findings, memory).go(); }

} // namespace observe::explore
