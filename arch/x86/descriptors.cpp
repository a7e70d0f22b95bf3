// Segments are flat, and all code runs in ring 0, so the tables are nearly a formality. Two entries matter:
//
//   - GS is based at the word that points to the running thread, which is how compiled code finds its
//     thread-local variables.
//   - When a stack overflows, the CPU cannot push the page fault's frame, and raises a double fault. That
//     goes through a task gate, the only way in ring 0 to get a fresh stack.
//
// Intel SDM volume 3, sections 3.4.5 (segments), 6.11 (gates) and 8.2 (tasks).
#include "arch/x86/descriptors.h"

#include "arch/x86/instructions.h"

namespace {

enum Selector : uint16_t {
    code = 0x08,
    data = 0x10,
    thread_pointer = 0x18,
    main_task = 0x20,
    fault_task = 0x28
};

// The access byte of each kind of descriptor: present, ring 0, and its type.
constexpr uint64_t code_segment = 0x9a;
constexpr uint64_t data_segment = 0x92;
constexpr uint64_t idle_task = 0x89;
constexpr uint64_t interrupt_gate = 0x8e; // entering it turns interrupts off
constexpr uint64_t task_gate = 0x85;

constexpr unsigned double_fault_vector = 8;

struct TaskState {
    uint32_t previous_task, privileged_stacks[6], cr3, eip, eflags;
    uint32_t eax, ecx, edx, ebx, esp, ebp, esi, edi;
    uint32_t es, cs, ss, ds, fs, gs, local_table, io_map;
};

struct [[gnu::packed]] TablePointer {
    uint16_t limit;
    const void* start;
};

uint64_t segments[6];
uint64_t gates[256];
TaskState main_state;
TaskState fault_state;
alignas(16) char fault_stack[16 * 1024];

void set_segment(Selector selector, const void* start, uint64_t access, uint64_t limit, uint64_t flags) {
    uint64_t base = reinterpret_cast<uintptr_t>(start);
    segments[selector / sizeof segments[0]] = (limit & 0xffff) | (base & 0xffffff) << 16 | access << 40 |
                                              (limit >> 16) << 48 | flags << 52 | (base >> 24) << 56;
}

void set_flat_segment(Selector selector, const void* start, uint64_t access) {
    constexpr uint64_t all_pages = 0xfffff, in_pages_and_32_bit = 0xc;
    set_segment(selector, start, access, all_pages, in_pages_and_32_bit);
}

// Writing the descriptors again also clears their busy bits.
void become_main_task() {
    set_segment(main_task, &main_state, idle_task, sizeof main_state - 1, 0);
    set_segment(fault_task, &fault_state, idle_task, sizeof fault_state - 1, 0);
    x86::load_task_register(main_task);
}

void set_gate(unsigned vector, Selector selector, uint64_t offset, uint64_t access) {
    gates[vector] = (offset & 0xffff) | uint64_t{selector} << 16 | access << 40 | (offset >> 16) << 48;
}

} // namespace

extern "C" void load_descriptor_tables(const TablePointer& segments, const TablePointer& gates);

void x86::descriptors::initialise(EntryPoint on_double_fault) {
    set_flat_segment(code, nullptr, code_segment);
    set_flat_segment(data, nullptr, data_segment);
    set_flat_segment(thread_pointer, nullptr, data_segment);
    load_descriptor_tables({sizeof segments - 1, segments}, {sizeof gates - 1, gates});

    fault_state.cr3 = control_register<3>();
    fault_state.eip = reinterpret_cast<uintptr_t>(on_double_fault);
    fault_state.eflags = flag_always_set;
    // The CPU pushes an error code where a call would have put its return address.
    fault_state.esp = reinterpret_cast<uintptr_t>(fault_stack + sizeof fault_stack);
    fault_state.cs = code;
    fault_state.ss = fault_state.ds = fault_state.es = fault_state.fs = data;
    fault_state.gs = thread_pointer;
    set_gate(double_fault_vector, fault_task, 0, task_gate);
    become_main_task();
}

void x86::descriptors::set_handler(unsigned vector, EntryPoint entry) {
    set_gate(vector, code, reinterpret_cast<uintptr_t>(entry), interrupt_gate);
}

machine::Frame x86::descriptors::leave_double_fault_task() {
    become_main_task();
    clear_task_switched();
    machine::restore_interrupts(machine::InterruptState{flag_always_set}); // clears the nested-task flag
    return {main_state.eip, main_state.ebp, main_state.esp};
}

void machine::set_thread_pointer_location(const void* location) {
    set_flat_segment(thread_pointer, location, data_segment);
    x86::load_gs(thread_pointer);
}
