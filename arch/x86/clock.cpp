// Time comes from the time-stamp counter (TSC), and the alarm from the local APIC's timer.
//
// When QEMU counts instructions, both tick once a virtual nanosecond, and the host says so. Elsewhere
// their rates are measured against the 8254 timer, whose rate is the same on every PC.
#include "arch/x86/clock.h"

#include "arch/x86/apic.h"
#include "arch/x86/instructions.h"
#include "arch/x86/shutdown.h"
#include "arch/x86/startup.h"

namespace {

// A ratio below 256, as a whole number of 2^-24ths, so that applying it needs no division.
struct Ratio {
    static constexpr unsigned fraction_bits = 24;
    static constexpr uint32_t one = 1 << fraction_bits;
    uint32_t value = one;
    bool is_one = true; // as it is on a machine that counts instructions

    static Ratio of(uint64_t numerator, uint64_t denominator) {
        return {uint32_t((numerator << fraction_bits) / denominator), false};
    }

    uint64_t times(uint64_t count) const { return is_one ? count : multiply(count); }

    // In two halves, because the whole product needs 96 bits. Out of line, as every switch reads the clock.
    [[gnu::noinline]] uint64_t multiply(uint64_t count) const {
        return ((count >> 32) * value << (32 - fraction_bits)) +
               ((count & UINT32_MAX) * value >> fraction_bits);
    }
};

Ratio nanoseconds_per_stamp;
Ratio ticks_per_nanosecond;
uint64_t origin; // the TSC's reading at time zero
int64_t alarm_time = INT64_MAX;
int64_t waking_time;
bool repeatable; // time is virtual, and does not follow the wall clock

constexpr int64_t longest = int64_t{1} << 40; // 18 minutes, which is beyond what the APIC's timer can count

namespace pit {

constexpr uint64_t hertz = 1'193'182;
constexpr uint16_t channel_0 = 0x40, channel_2 = 0x42, command = 0x43, gate_port = 0x61;
constexpr uint8_t count_down_once = 0x30; // mode 0, with the count written low byte first
constexpr uint8_t select_channel_2 = 0x80;
constexpr uint8_t gate_open = 1 << 0, speaker_on = 1 << 1, count_ended = 1 << 5;

// The firmware leaves channel 0 ticking, which would keep QEMU busy while the kernel is idle.
void stop_tick() {
    x86::out(command, count_down_once);
    x86::out(channel_0, 1);
    x86::out(channel_0, 0);
}

void start(uint16_t count) {
    x86::out(gate_port, (x86::in(gate_port) & ~speaker_on) | gate_open);
    x86::out(command, select_channel_2 | count_down_once);
    x86::out(channel_2, count & 0xff);
    x86::out(channel_2, count >> 8);
}

bool has_ended() { return x86::in(gate_port)&count_ended; }

// A real one does not end a long count at once, and does end a short one. A host may take the CPU away at
// the wrong moment, so the first gets several tries.
bool exists() {
    constexpr int tries = 20, most_looks = 10'000'000;
    bool seen_counting = false;
    for (int trial = 0; trial < tries && !seen_counting; ++trial) {
        start(UINT16_MAX);
        seen_counting = !has_ended();
    }
    start(1);
    for (int looks = 0; seen_counting && looks < most_looks; ++looks)
        if (has_ended())
            return true;
    return false;
}

} // namespace pit

// How far the two counters go while the 8254 counts down. Each count is short enough for 32 bits.
struct Trial {
    uint32_t stamps;
    uint32_t ticks;
    uint32_t doubt; // how many of the stamps may lie before the countdown began, or after it ended
};

Trial time_countdown(uint16_t count) {
    auto stamp = [] { return uint32_t(x86::time_stamp()); };
    uint32_t before_start = stamp();
    x86::apic::start_timer(UINT32_MAX);
    pit::start(count);
    uint32_t after_start = stamp();
    uint32_t before_end = after_start;
    for (uint32_t moment = stamp(); !pit::has_ended(); moment = stamp())
        before_end = moment;
    uint32_t ticks = UINT32_MAX - x86::apic::ticks_left();
    uint32_t after_end = stamp();
    return {after_end - before_start, ticks, (after_start - before_start) + (after_end - before_end)};
}

// Firmware can take the CPU away at any moment, and so can a busy host. That only makes a trial look longer,
// so the shortest is the best. The trials go on until it is known to be right to one part in 512.
void measure_rates() {
    constexpr uint16_t count = pit::hertz / 100;
    constexpr uint64_t nanoseconds = count * 1'000'000'000ULL / pit::hertz;
    constexpr int most_trials = 200;
    if (!pit::exists())
        x86::refuse("this machine has no 8254 interval timer");
    Trial best = {UINT32_MAX, 0, UINT32_MAX};
    for (int trials = 0; trials < most_trials && best.doubt > best.stamps / 512; ++trials)
        if (Trial trial = time_countdown(count); trial.stamps < best.stamps)
            best = trial;
    x86::apic::start_timer(0);
    if (best.stamps <= nanoseconds / 256 || best.ticks == 0)
        x86::refuse("the time-stamp counter or the local APIC's timer runs too slowly");
    nanoseconds_per_stamp = Ratio::of(nanoseconds, best.stamps);
    ticks_per_nanosecond = Ratio::of(best.ticks, nanoseconds);
}

void pause_with_host() {
    constexpr int64_t second = 1'000'000'000;
    // The alarm may ring now, or may have rung already. Either way, it is not for us to ask for it again.
    int64_t left = alarm_time - machine::now();
    if (left <= 0) {
        alarm_time = INT64_MAX;
        return;
    }
    uint32_t most = left < second ? left : second;
    origin -= machine::ask_host(machine::Request::pause, {most}).numbers.at[0];
    machine::set_alarm(alarm_time);
}

} // namespace

void (*x86::pass_wall_time)();
bool x86::expecting_only_the_alarm;

void x86::calibrate_clock() {
    pit::stop_tick();
    repeatable = machine::number_parameter("repeatable");
    if (!machine::number_parameter("virtual_time"))
        measure_rates();
}

void machine::start_clock() { origin = x86::time_stamp(); }

int64_t machine::now() { return int64_t(nanoseconds_per_stamp.times(x86::time_stamp() - origin)); }

void machine::set_alarm(int64_t time) {
    alarm_time = time;
    int64_t moment = now();
    int64_t delay = time <= moment ? 0 : time - moment < longest ? time - moment : longest;
    x86::apic::start_timer(ticks_per_nanosecond.times(delay) + 1);
}

// QEMU skips time while the CPU is halted, but on a busy host it sometimes skips a few instructions' worth
// too much. So the clock is told what time it is on waking. That also ends a sleep of years in one interrupt.
void machine::expect_only_the_alarm() {
    constexpr int64_t horizon = INT64_MAX / 3 * 2; // two centuries, which leaves the calendar room
    int64_t moment = now();
    if (repeatable && alarm_time < horizon) {
        waking_time = alarm_time > moment ? alarm_time : moment;
        x86::expecting_only_the_alarm = true;
    }
}

void machine::await_person(int change) {
    static int waiters;
    waiters += change;
    x86::pass_wall_time = waiters > 0 && repeatable ? pause_with_host : nullptr;
}

void x86::set_clock_on_waking() { origin = time_stamp() - waking_time; }

machine::StoppedClock::StoppedClock() {
    x86::apic::start_timer(0);
    stopped_at_ = x86::time_stamp();
}

machine::StoppedClock::~StoppedClock() {
    origin += x86::time_stamp() - stopped_at_;
    set_alarm(alarm_time);
}
