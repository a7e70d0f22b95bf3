/* The two measurements: instructions by the time-stamp counter, and interrupts off by stepper.asm. */
#include <stdint.h>

#include "growth.h"

enum { ROUNDS = 2, DEBUG_EXCEPTION = 1, FIRST_INTERRUPT = 32, VECTORS = 256 };

/* Shared with stepper.asm. */
volatile int stepping;
volatile unsigned longest_stretch;
uint32_t kernel_entries[VECTORS];
extern const uint32_t stepped_entries[VECTORS];
void step_entry(void);
void set_trap_flag(void);

static int wants_steps;
static uint64_t began, ended;

/* Changes where an entry of the interrupt descriptor table leads, and returns where it led. */
static uint32_t redirect(int vector, uint32_t entry) {
    struct __attribute__((packed)) {
        uint16_t limit;
        struct {
            uint16_t low, selector, type, high;
        } * gates;
    } table;
    __asm__("sidt %0" : "=m"(table));
    MUST(vector * sizeof *table.gates < table.limit);
    uint32_t before = (uint32_t)table.gates[vector].high << 16 | table.gates[vector].low;
    table.gates[vector].low = entry & 0xffff;
    table.gates[vector].high = entry >> 16;
    return before;
}

static void step_through_interrupts(int wanted) {
    __asm__ volatile("cli" : : : "memory");
    redirect(DEBUG_EXCEPTION, (uint32_t)step_entry);
    for (int vector = FIRST_INTERRUPT; vector < VECTORS; vector++)
        kernel_entries[vector] = redirect(vector, wanted ? stepped_entries[vector] : kernel_entries[vector]);
    __asm__ volatile("sti" : : : "memory");
}

__attribute__((noinline)) void begin(void) {
    if (wants_steps) {
        stepping = 1;
        set_trap_flag();
    }
    began = __builtin_ia32_rdtsc();
}

void begin_at(struct timespec time) {
    struct timespec now;
    uint64_t stamp = __builtin_ia32_rdtsc(); /* a little before `now`, so the count errs on the high side */
    MUST(clock_gettime(CLOCK_MONOTONIC, &now) == 0);
    long long left = (time.tv_sec - now.tv_sec) * BILLION + time.tv_nsec - now.tv_nsec;
    MUST(left > 0);
    begin();
    began = stamp + left;
}

__attribute__((noinline)) void end(void) {
    ended = __builtin_ia32_rdtsc();
    stepping = 0;
}

static void nothing(void) {
    begin();
    end();
}

static unsigned most_instructions(void (*round)(void)) {
    unsigned most = 0;
    for (int i = 0; i < ROUNDS; i++) {
        round();
        most = ended - began > most ? (unsigned)(ended - began) : most;
    }
    return most;
}

void measure(const char* group, const char* name, int count, void (*round)(void)) {
    round(); /* the first may find the kernel as the row before left it */
    unsigned instructions = most_instructions(round) - most_instructions(nothing);

    longest_stretch = 0;
    step_through_interrupts(wants_steps = 1);
    most_instructions(round);
    step_through_interrupts(wants_steps = 0);
    printf("%s %s %d %u %u\n", group, name, count, instructions, longest_stretch);
}
