// Brings the machine up in order.
#include "arch/x86/startup.h"

#include <cpuid.h>

#include "arch/x86/apic.h"
#include "arch/x86/console.h"
#include "arch/x86/host_link.h"
#include "arch/x86/shutdown.h"

namespace {

// Leaf 1 of CPUID, register EDX (Intel SDM volume 2, CPUID).
struct Feature {
    unsigned bit;
    const char* complaint;
};
constexpr Feature needed_features[] = {
    {4, "this CPU has no time-stamp counter (TSC)"},
    {9, "this CPU has no local APIC, or it is turned off"},
    {24, "this CPU cannot save its floating-point state with FXSAVE"},
    {26, "this CPU has no SSE2, which programs use for their doubles"},
};

void check_cpu() {
    unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
    __get_cpuid(1, &eax, &ebx, &ecx, &edx);
    for (const Feature& feature : needed_features)
        if (!(edx & (1U << feature.bit)))
            x86::refuse(feature.complaint);
}

} // namespace

void machine::initialise(const void* boot_information, const Handlers& handlers) {
    uintptr_t memory_end = x86::read_boot_information(boot_information);
    x86::start_console();
    check_cpu();
    x86::start_floating_point();
    x86::start_paging(memory_end, x86::apic::address);
    if (hosted())
        x86::host_link::start();
    x86::start_interrupts(handlers);
    x86::calibrate_clock();
}
