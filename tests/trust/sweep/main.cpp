// The interrupt sweep. Usage: sweep [MUTEX], where MUTEX limits the scenes that take any kind to one of
// `kinds`. It needs --mips 1000, so that an instruction is a nanosecond.
//
// A scene is played again and again, with the timer set one instruction later each time, from its first
// instruction until all its threads have ended or blocked. A spy in front of the kernel's handler notes where
// each interrupt lands. That must be on the very instruction that it was set for, unless the one before
// turned interrupts off. So no instruction that can be interrupted is missed.
#include "../inside.h"
#include "arch/x86/apic.h"
#include "world.h"

World world;

extern "C" {
void spy_entry();
uint32_t kernel_alarm_entry;
}

namespace {

struct NamedKind {
    const char* name;
    MutexKind kind;
};

// The first three have shortcuts of their own. A robust mutex always goes the long way.
constexpr NamedKind kinds[] = {
    {"plain", {}},
    {"inheritance", {.protocol = PTHREAD_PRIO_INHERIT}},
    {"ceiling", {.protocol = PTHREAD_PRIO_PROTECT, .ceiling = ceiling}},
    {"robust", {.protocol = PTHREAD_PRIO_INHERIT, .robust = true}},
};

struct {
    const Scene* scene;
    const NamedKind* mutex;
    const Intruder* intruder;
    int delay; // from `start` to `interrupt`
} trial;

enum class Phase { before, during, after };

struct Landing {
    Phase phase = Phase::before;
    const uint8_t* instruction = nullptr;
    int time = 0;                   // since the sweep started
    bool interrupts_go_off = false; // before any further instruction can be interrupted
};

volatile Phase phase;
volatile uint64_t started_at;
volatile bool watching;
Landing landing;

void install_spy() {
    struct [[gnu::packed]] {
        uint16_t limit;
        uint16_t (*gates)[4]; // an entry point's address is in the first and the last of these
    } table;
    asm volatile("sidt %0" : "=m"(table));
    kernel::CriticalSection critical;
    uint16_t* gate = table.gates[x86::apic::timer_vector];
    kernel_alarm_entry = gate[0] | uint32_t{gate[3]} << 16;
    gate[0] = reinterpret_cast<uintptr_t>(spy_entry);
    gate[3] = reinterpret_cast<uintptr_t>(spy_entry) >> 16;
}

void* play_actor(void* slot) {
    trial.scene->actors[reinterpret_cast<int>(slot)].act();
    return nullptr;
}

void* play_intruder(void*) {
    sleep_until(world.interrupt);
    watching = false; // the interrupt has come, even if the spy took it for the one at the start
    check_invariants();
    trial.intruder->actor.act();
    return nullptr;
}

Landing play_once(int delay) {
    trial.delay = delay;
    phase = Phase::before;
    // Comparing two times takes other instructions if their upper 32 bits differ, so no trial spans a carry.
    if (int64_t time = now(CLOCK_MONOTONIC); time >> 32 != (time + 4 * MS) >> 32)
        sleep_ms(5);
    landing = {};
    watching = true;
    int64_t start = now(CLOCK_MONOTONIC) + MS;
    world = {.start = to_timespec(start), .interrupt = to_timespec(start + delay)};
    initialise(world.mutex, trial.mutex->kind);
    OK(pthread_cond_init(&world.condition, nullptr));
    OK(sem_init(&world.semaphore, false, 0));

    pthread_t intruder = 0;
    OK(start_thread(intruder, most_actors, trial.intruder->actor.priority, PTHREAD_CREATE_JOINABLE,
                    play_intruder));
    for (const Actor& actor : trial.scene->actors) {
        if (!actor.act)
            break;
        int slot = world.actor_count++;
        OK(start_thread(world.actors[slot], slot, actor.priority, PTHREAD_CREATE_JOINABLE, play_actor,
                        actor.scheduled ? scheduler() : 0));
    }
    sleep_until(world.start);
    phase = Phase::after;
    OK(pthread_join(intruder, nullptr));
    check_outcome();

    for (int slot = 0; slot < world.actor_count; ++slot) {
        if (world.joined[slot])
            continue;
        OK(pthread_cancel(world.actors[slot]));
        OK(pthread_join(world.actors[slot], nullptr));
    }
    return landing;
}

// libposix/misuse/handlers.cpp keeps 256 records, by thread number. An actor that shares main's finds its own
// gone at its next lock, and takes a few instructions more, so that trial is played again.
Landing play(int delay) {
    constexpr unsigned records = 256;
    for (;;) {
        Landing result = play_once(delay);
        bool shared = false;
        for (int slot = 0; slot < world.actor_count; ++slot)
            shared |= world.actors[slot] % records == pthread_self() % records;
        if (!shared)
            return result;
    }
}

// The shortest delay that lets the sweep start before the interrupt comes.
int first_delay() {
    int too_short = 0, long_enough = 1 << 16;
    expect(play(long_enough).phase != Phase::before, "the scene starts");
    while (too_short + 1 < long_enough) {
        int middle = (too_short + long_enough) / 2;
        (play(middle).phase == Phase::before ? too_short : long_enough) = middle;
    }
    return long_enough;
}

struct Tally {
    int sweeps, instructions, interrupts;
};

// Returns a checksum of the places where the interrupts landed.
uint32_t sweep(Tally& tally) {
    uint32_t route = 0;
    int first = first_delay();
    Landing previous = play(first);
    int origin = previous.time, target = 1;
    for (++tally.interrupts; previous.phase == Phase::during; ++target, ++tally.interrupts) {
        Landing next = play(first + target);
        int reached = next.time - origin;
        // An interrupt that comes anywhere in a critical section waits for its end, so one will do for them
        // all. But a call looks at its own deadline in there, and what it does next depends on what it sees.
        if (!trial.scene->own_deadline) {
            expect(reached == target || (reached > target && previous.interrupts_go_off),
                   "the sweep reaches every instruction");
            target = reached;
        }
        route = route * 31 + reinterpret_cast<uintptr_t>(next.instruction);
        previous = next;
    }
    ++tally.sweeps;
    tally.instructions += target;
    return route;
}

bool suits(const Scene& scene, const NamedKind& mutex, const char* chosen) {
    if (scene.uses == Uses::any_mutex)
        return !chosen || strcmp(mutex.name, chosen) == 0;
    return scene.uses == Uses::robust_mutex ? mutex.kind.robust : &mutex == kinds;
}

void sweep(const Scene& scene, const char* chosen_mutex) {
    Tally tally = {};
    for (const NamedKind& mutex : kinds) {
        if (!suits(scene, mutex, chosen_mutex))
            continue;
        trial = {&scene, &mutex, intruders.begin(), 0};
        uint32_t route = sweep(tally);
        // The count proves nothing if the trials take different routes before they are interrupted.
        while (!scene.own_deadline && ++trial.intruder != intruders.end())
            expect(sweep(tally) == route, "every sweep of a scene lands on the same instructions");
    }
    CHECK(tally.sweeps > 0, "there is no kind of mutex called %s", chosen_mutex);
    printf("%s, sweeps: %d\n%s, instructions: %d\n%s, interrupts: %d\n", scene.name, tally.sweeps, scene.name,
           tally.instructions, scene.name, tally.interrupts);
}

} // namespace

extern "C" void on_landing(const uint8_t* instruction) {
    uint64_t stamp = __builtin_ia32_rdtsc();
    if (phase == Phase::before || !watching)
        return;
    watching = false;
    // A pending alert is a software interrupt, which the thread takes in place of its next instruction.
    constexpr uint8_t cli = 0xfa;
    landing = {phase, instruction, int(stamp - started_at),
               *instruction == cli || inside::running().alert_pending};
    if (phase == Phase::during)
        check_invariants();
}

void sleep_until(const timespec& time) {
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, nullptr) == EINTR) {
    }
}

void start_sweep() {
    sleep_until(world.start);
    started_at = __builtin_ia32_rdtsc();
    phase = Phase::during;
}

void check_if_interrupted() {
    if (!watching)
        check_invariants();
}

void fail(const char* broken_rule) {
    kernel::CriticalSection nobody_else_runs;
    printf("broken: %s\nscene: %s; mutex: %s; intruder: %s; delay: %d; interrupted at: %p\n", broken_rule,
           trial.scene->name, trial.mutex->name, trial.intruder->name, trial.delay, landing.instruction);
    exit(1);
}

int main(int count, char** arguments) {
    run_as(SCHED_FIFO, main_priority);
    catch_signal();
    OK(raise(SIGUSR1)); // after a program's first signal, a thread's end takes another route
    install_spy();
    for (const Scene& scene : scenes)
        sweep(scene, count > 1 ? arguments[1] : nullptr);
}
