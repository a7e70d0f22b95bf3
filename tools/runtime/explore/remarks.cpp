#include "tools/runtime/explore/remarks.h"

namespace observe::explore {
namespace {

using kernel::CriticalSection;

constexpr size_t most_text_sent = 512 * 1024; // for all of the outcomes together
constexpr unsigned outcomes_shrunk = 8;
constexpr uint64_t effort_to_shrink = 40'000;

constexpr uint64_t effort_to_sight = 30'000;
constexpr uint64_t effort_to_confirm = 400'000;
constexpr unsigned longest_start = 32;

} // namespace

void Remarks::consider(Trials& trials, const Run& run) {
    if (run.ended())
        return count_outcome(trials, run);
    // Most that are looked into come to nothing for the same reason, so ever fewer are.
    Sighting::Kind kind = trials.sighting().kind;
    if (kind != Sighting::none && !told_[kind] && __builtin_popcount(++sightings_[kind]) == 1)
        confirm_sighting(trials);
}

void Remarks::count_outcome(Trials& trials, const Run& run) {
    const Output& output = trials.output();
    for (Outcome* outcome = outcomes_; outcome != outcomes_ + outcome_count_; ++outcome)
        if (outcome->hash == output.outcome())
            return void(++outcome->schedules);
    has_more_outcomes_ = outcome_count_ == most_outcomes;
    if (has_more_outcomes_)
        return;
    unsigned number = outcome_count_++;
    outcomes_[number] = {output.outcome(), 1};

    CriticalSection critical;
    if (text_sent_ < most_text_sent) {
        text_sent_ += output.standard.size + output.error.size;
        Record(critical, "printed")
            .number("outcome", number)
            .text("output", output.standard.bytes)
            .text("error", output.error.bytes);
    }
    shrinker_.shrink(trials, run,
                     number < outcomes_shrunk && run.effort < effort_to_shrink ? effort_to_shrink : 0);
    Record record(critical, "outcome");
    shrinker_.result().add_to(record.number("outcome", number).number("hash", outcomes_[number].hash));
}

// A schedule may be unfair on purpose. The sighting counts if it lasts when only the schedule's first few
// decisions are kept, and the rest of a far longer run goes the plain way.
void Remarks::confirm_sighting(Trials& trials) {
    Sighting first = trials.sighting();
    sighted_.copy_from(trials.taken());
    auto is_seen_within = [&](uint64_t effort) {
        return trials.replay(start_, effort).status == 0 && trials.sighting().kind == first.kind;
    };
    for (unsigned kept = 0; kept <= longest_start; kept = kept ? 2 * kept : 1) {
        start_.copy_from(sighted_, kept);
        if (is_seen_within(effort_to_sight) && is_seen_within(effort_to_confirm))
            return tell_sighting(trials.sighting(), true);
        if (kept >= sighted_.count)
            return;
    }
    // Threads that only keep in step by chance are in a livelock all the same, if each has had its turns.
    if (first.kind == Sighting::livelock)
        tell_sighting(first, false);
}

void Remarks::tell_sighting(const Sighting& sighting, bool lasts) {
    told_[sighting.kind] = true;
    CriticalSection critical;
    Record record(critical, "sighting");
    record.number("kind", sighting.kind).number("lasts", lasts).number("effort", effort_to_sight);
    for (const auto* party = sighting.parties; party != sighting.parties + sighting.count; ++party)
        record.number("party", party->thread)
            .address("place", party->place)
            .address("object", party->object)
            .number("suffers", party->suffers);
    start_.add_to(record);
}

void Remarks::add_counts_to(Record& record) const {
    record.number("more_outcomes", has_more_outcomes_);
    for (const Outcome* outcome = outcomes_; outcome != outcomes_ + outcome_count_; ++outcome)
        record.number("count", outcome->schedules);
}

} // namespace observe::explore
