#include "tools/runtime/explore/trials.h"

namespace observe::explore {
namespace {

constexpr uint64_t effort_of_probe = 300'000;
constexpr uint64_t effort_of_supposition = 30'000;
constexpr uint64_t least_effort_for_sightings = 20'000;

} // namespace

void Trials::begin(Findings& findings) {
    findings_ = &findings;
    rules = Rules::from_parameters();
}

Run Trials::prepare(const Schedule& plan, uint64_t effort_limit) {
    Run run = {*findings_, plan, taken_, {}, rules, effort_limit};
    run.output = &output_;
    run.suspects = &suspects_;
    run.sighting = effort_limit >= least_effort_for_sightings ? &sighting_ : nullptr;
    return run;
}

void Trials::carry_out(Run& run) {
    output_.clear();
    suspects_.count = 0;
    sighting_.kind = Sighting::none;
    perform(run);
    effort += run.effort;
    if (run.status != 0 || run.abandoned)
        return;
    if (run.asks_to_suppose)
        suppose(run);
    if (suspects_.count > 0 && convicts_suspects(run)) {
        run.status = status_deadlock;
        taken_.copy_from(probe_plan_);
    } else if (expects_output_ && run.ended() && output_.outcome() != expected_outcome_) {
        run.status = status_other_output;
    }
}

Run Trials::replay(const Schedule& plan, uint64_t effort_limit) {
    Run run = prepare(plan, effort_limit);
    carry_out(run);
    return run;
}

void Trials::expect_this_output() {
    expects_output_ = true;
    expected_outcome_ = output_.outcome();
}

void Trials::suppose(const Run& stuck) {
    Run supposition = {*findings_, taken_, probe_taken_, {}, rules, stuck.effort + effort_of_supposition};
    supposition.supposes = true;
    perform(supposition);
    effort += supposition.effort;
}

bool Trials::convicts_suspects(const Run& suspicious) {
    probe_plan_.copy_from(taken_, Schedule::capacity - suspects_.count);
    for (const Decision& suspect : suspects_)
        probe_plan_.add(suspect);
    Run probe = {*findings_, probe_plan_, probe_taken_, {}, rules, suspicious.effort + effort_of_probe};
    probe.probes = true;
    perform(probe);
    effort += probe.effort;
    return probe.status == status_deadlock;
}

} // namespace observe::explore
