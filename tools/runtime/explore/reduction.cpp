#include "tools/runtime/explore/reduction.h"

#include "tools/runtime/explore/waits.h"

namespace observe::explore {
namespace {

constexpr Agents only(unsigned agent) { return Agents{1} << agent; }
unsigned first_of(Agents agents) { return __builtin_ctz(agents); }

unsigned agent_for(const Decision& option) {
    return option.action == Action::flush_store ? agent_of_buffer(option.target) : agent_of(option.target);
}

uintptr_t guard_of(const kernel::Thread& thread) {
    Wait wait = wait_of(thread);
    if (!is_traceless(wait))
        return 0;
    return wait.want == Want::end_of_thread ? effects::end_of(wait.object) : wait.object;
}

bool is_held(const kernel::Thread& thread) {
    Wait wait = wait_of(thread);
    return is_traceless(wait) && wait.holds_up(thread);
}

} // namespace

void Reduction::restart() {
    state_ = State::searching;
    known_ = 0;
}

void Reduction::prepare(Run& run) {
    run_ = &run;
    depth_ = 0;
    examined_ = 0;
    step_ = {};
    run.effects = &step_;
    run.chooser = {
        [](void* self, const Choice& choice) { return static_cast<Reduction*>(self)->choose(choice); }, this,
        true, false};
}

void Reduction::learn_from(Run& run) {
    if (run.cut_short || run.irreducible || depth_ < known_) {
        state_ = State::unable;
        return;
    }
    // The end of the program is the end of every other thread.
    if (!run.abandoned) {
        step_.on_everything = true;
        close_step(0);
    }
    if (!backtrack())
        state_ = State::complete;
}

// ---- Choosing ----

const Decision* Reduction::choose(const Choice& choice) {
    if (run_->irreducible)
        return nullptr;
    if (choice.kind == Choice::detail)
        return choose_detail(choice);
    // The others have had their chance before the thread's last operation, and will again before its next.
    const Decision* going_on = choice.find(Action::run, choice.thread);
    if (going_on && choice.kind == Choice::slice)
        return going_on;

    Offer offer = survey(choice);
    bool is_alone = kernel::thread_count == 1 && choice.option_count == 1 && going_on && offer.certain;
    if (is_alone && (depth_ == 0 || nodes_[depth_ - 1].is_alone)) {
        step_.on_everything = true;
        return going_on;
    }
    // If nobody can go on, the run will fail, unless time or luck ends the waiting.
    if (!offer.certain || depth_ == most_nodes)
        effects::give_up();
    if (run_->irreducible)
        return nullptr;

    close_step(offer.enabled);
    examine_held(offer.held);
    if (depth_ >= known_ && !open_node(choice, offer)) {
        run_->abandoned = true;
        end_run(0);
    }
    Node& node = nodes_[depth_++];
    if (node.enabled != offer.enabled) { // the program has not done as it did before
        effects::give_up();
        return nullptr;
    }
    node.is_alone = is_alone;
    examined_ &= ~only(node.agent);
    step_.count = step_.enables = step_.follows = 0;
    step_.on_everything = has_detail_ = false;
    step_.number = depth_;
    return option_for(choice, node);
}

// Every store waits in its buffer, since the buffer's next step may follow at once.
const Decision* Reduction::choose_detail(const Choice& choice) {
    if (choice.options[0].action == Action::delay_store)
        return choice.options;
    if (has_detail_ || depth_ == 0) {
        effects::give_up();
        return nullptr;
    }
    has_detail_ = true;
    Node& node = nodes_[depth_ - 1];
    node.variant_count = choice.option_count + 1;
    return node.variant > 0 ? &choice.options[node.variant - 1] : nullptr;
}

Reduction::Offer Reduction::survey(const Choice& choice) {
    Offer offer = {};
    for (const Decision& option : choice) {
        unsigned agent = agent_for(option);
        if (option.target == 0 || agent >= most_agents) {
            effects::give_up();
            break;
        }
        agent_count_ = agent < agent_count_ ? agent_count_ : agent + 1;
        if (option.action == Action::run && is_held(*thread_numbered(option.target))) {
            offer.held |= only(agent);
            continue;
        }
        offer.enabled |= only(agent);
        offer.certain |= option.action != Action::spurious ? only(agent) : 0;
        offer.ready |= option.action == Action::run || option.action == Action::overtake ? only(agent) : 0;
    }
    // Those that a signal has moved to the queue of a locked mutex.
    for (const kernel::Thread& thread : kernel::all_threads)
        if (thread.wanted_mutex && agent_of(thread.number) < most_agents && is_held(thread))
            offer.held |= only(agent_of(thread.number));
    return offer;
}

// Returns false if every way on from here has been tried in another order.
bool Reduction::open_node(const Choice& choice, const Offer& offer) {
    Node& node = nodes_[depth_];
    node.asleep = 0;
    if (depth_ > 0) {
        const Node& last = nodes_[depth_ - 1];
        for (Agents left = last.asleep & ~last.effects.enables; left; left &= left - 1) {
            unsigned agent = first_of(left);
            if (!nodes_[last.slept_at[agent]].tried[agent].conflict_with(last.effects)) {
                node.asleep |= only(agent);
                node.slept_at[agent] = last.slept_at[agent];
            }
        }
    }
    Agents usual = choice.usual ? only(agent_of(choice.usual) % most_agents) : 0;
    const Agents by_preference[] = {usual & offer.ready, offer.ready, offer.certain, offer.enabled};
    for (Agents agents : by_preference) {
        if (Agents awake = agents & ~node.asleep) {
            node.enabled = offer.enabled;
            node.agent = first_of(awake);
            node.wanted = only(node.agent);
            node.variant = 0;
            return true;
        }
    }
    return false;
}

// A thread that could overtake does so, as to queue up is no different from coming later. One that waits on a
// condition may have two ways to wake.
const Decision* Reduction::option_for(const Choice& choice, Node& node) {
    const Decision* ways[2] = {};
    unsigned count = 0;
    for (const Decision& option : choice) {
        if (agent_for(option) != node.agent)
            continue;
        count = option.action == Action::overtake ? 0 : count;
        ways[count++] = &option;
    }
    node.variant_count = count;
    const Decision* way = ways[count > 1 ? node.variant : 0];
    bool is_thread = way && way->action != Action::flush_store;
    node.guard = is_thread ? guard_of(*thread_numbered(way->target)) : 0;
    return way;
}

// ---- Learning from a step ----

void Reduction::close_step(Agents enabled_next) {
    if (depth_ == 0 || depth_ < known_)
        return;
    Node& node = nodes_[depth_ - 1];
    node.effects = step_;
    Effects& tried = node.tried[node.agent];
    if (node.variant == 0)
        tried = step_;
    for (unsigned index = 0; node.variant > 0 && index < step_.count; ++index)
        tried.add(step_.touches[index]);
    tried.on_everything |= step_.on_everything;

    // A step that this one has made impossible, or has changed, must be tried before it.
    node.wanted |= node.enabled & (~enabled_next | step_.enables);
    find_races(depth_ - 1);
    run_->effort += depth_ / 8;
}

void Reduction::join(Clock& clock, const Clock& other) const {
    for (unsigned agent = 0; agent < agent_count_; ++agent)
        if (other.steps[agent] > clock.steps[agent])
            clock.steps[agent] = other.steps[agent];
}

// What an agent's next step must follow, whatever that step does.
Reduction::Clock Reduction::clock_before(unsigned agent, unsigned end) const {
    Clock clock = {};
    for (unsigned index = end; index-- > 0;) {
        const Node& node = nodes_[index];
        if (node.agent == agent || (node.effects.enables & only(agent)))
            join(clock, node.clock);
        if (node.agent == agent)
            break;
    }
    return clock;
}

// An earlier step races with this one if they conflict, and nothing between them puts them in order.
void Reduction::find_races(unsigned index) {
    Node& node = nodes_[index];
    Clock before = clock_before(node.agent, index);
    if (node.effects.follows > 0)
        join(before, nodes_[node.effects.follows - 1].clock);
    node.clock = before;
    unsigned races[most_agents], race_count = 0;
    for (unsigned earlier = index; earlier-- > 0;) {
        const Node& other = nodes_[earlier];
        if (node.clock.steps[other.agent] > earlier || !other.effects.conflict_with(node.effects))
            continue;
        if (!node.guard || other.effects.conflict_with(node.effects, node.guard))
            races[race_count++] = earlier;
        join(node.clock, other.clock);
    }
    while (race_count > 0)
        reverse(races[--race_count], node.agent, node.clock, index);
    if (node.guard)
        race_for_guard(node.agent, node.guard, before, node.clock, index);
    node.clock.steps[node.agent] = index + 1;
}

// A lock cannot come before the unlock that it waits for. It can come before the lock that went with that.
void Reduction::race_for_guard(unsigned agent, uintptr_t guard, const Clock& before, const Clock& with,
                               unsigned end) {
    for (unsigned earlier = end; earlier-- > 0;) {
        const Node& other = nodes_[earlier];
        if (before.steps[other.agent] > earlier)
            continue;
        const Touch* touch = other.effects.touch_of(guard);
        if (touch && !touch->was_closed)
            return reverse(earlier, agent, with, end);
        if (!touch && other.effects.count == Effects::capacity) // it may not have had room to say
            reverse(earlier, agent, with, end);
    }
}

// The run may end before such a thread's step comes, so its races cannot wait until then.
void Reduction::examine_held(Agents held) {
    Agents fresh = held & ~examined_;
    examined_ |= held;
    if (!fresh || depth_ < known_)
        return;
    for (const kernel::Thread& thread : kernel::all_threads) {
        unsigned agent = agent_of(thread.number);
        if (agent < most_agents && (fresh & only(agent))) {
            Clock before = clock_before(agent, depth_);
            race_for_guard(agent, guard_of(thread), before, before, depth_);
        }
    }
}

// For the agent's step to come before the earlier one, the steps between them that do not follow from that
// one must come first too. Any agent that can begin those will do.
void Reduction::reverse(unsigned earlier, unsigned agent, const Clock& clock, unsigned end) {
    Node& node = nodes_[earlier];
    Agents seen = 0, initials = 0;
    auto consider = [&](unsigned candidate, const Clock& its_clock) {
        bool is_first = !(seen & only(candidate));
        for (Agents left = seen; left && is_first; left &= left - 1)
            is_first = its_clock.steps[first_of(left)] <= earlier;
        initials |= is_first ? only(candidate) : 0;
        seen |= only(candidate);
    };
    for (unsigned index = earlier + 1; index < end; ++index)
        if (nodes_[index].clock.steps[node.agent] <= earlier)
            consider(nodes_[index].agent, nodes_[index].clock);
    consider(agent, clock);

    initials &= node.enabled;
    if (!initials)
        node.wanted |= node.enabled;
    else if (!(initials & (node.wanted | node.asleep)))
        node.wanted |= only(initials & only(agent) ? agent : first_of(initials));
}

// Goes back to the latest node at which something is left to try. Returns false if there is none.
bool Reduction::backtrack() {
    for (known_ = depth_; known_ > 0; --known_) {
        Node& node = nodes_[known_ - 1];
        if (++node.variant < node.variant_count)
            return true;
        node.asleep |= only(node.agent);
        node.slept_at[node.agent] = known_ - 1;
        if (Agents left = node.wanted & ~node.asleep) {
            node.agent = first_of(left);
            node.variant = 0;
            return true;
        }
    }
    return false;
}

} // namespace observe::explore
