// Memory. Every address maps to itself: paging is here only to catch mistakes, by leaving pages out (the
// first megabyte, and a guard under each stack) and by making code and constants read-only.
// Intel SDM volume 3, section 4.3.
#include "arch/x86/host_link.h"
#include "arch/x86/instructions.h"
#include "arch/x86/screen.h"
#include "arch/x86/shutdown.h"
#include "arch/x86/startup.h"

extern "C" char __image_start[], __read_only_end[], __image_end[];

namespace {

using machine::page_size;

constexpr uint32_t present = 1 << 0;
constexpr uint32_t writable = 1 << 1;
constexpr uint32_t uncached = 1 << 4;
constexpr size_t entries_per_table = 1024;
constexpr size_t bytes_per_table = entries_per_table * page_size;

constexpr uint32_t cr0_write_protect = 1 << 16; // without it, ring 0 may write to read-only pages
constexpr uint32_t cr0_paging = 1U << 31;

constexpr size_t least_free_memory = 2 * 1024 * 1024;

alignas(page_size) uint32_t directory[entries_per_table];
alignas(page_size) uint32_t device_table[entries_per_table];
uint32_t* pages; // the tables for all of memory, end to end, so that one index finds a page's entry

char* free_start;
char* free_end;

// The room for large stacks lies above the rest. Its tables stay out of the directory until they are needed,
// so that a wild pointer into it is still a fault.
uintptr_t next_stack;
uintptr_t stacks_end;

uintptr_t address_of(const void* pointer) { return reinterpret_cast<uintptr_t>(pointer); }

void map(uintptr_t start, uintptr_t end, uint32_t flags) {
    for (uintptr_t address = start; address < end; address += page_size)
        pages[address / page_size] = address | flags;
}

} // namespace

void x86::start_paging(uintptr_t memory_end, uintptr_t device_page) {
    memory_end -= memory_end % page_size;
    size_t table_count = (memory_end + bytes_per_table - 1) / bytes_per_table;
    if (memory_end < address_of(__image_end) + table_count * page_size + least_free_memory)
        refuse("there is too little memory for this program");
    free_start = __image_end;
    uintptr_t heap_end = memory_end;
    if (uint32_t mebibytes = machine::number_parameter("memory"))
        heap_end = (mebibytes << 20) + table_count * page_size;
    free_end = reinterpret_cast<char*>(heap_end < memory_end ? heap_end : memory_end);
    next_stack = address_of(free_end) + -address_of(free_end) % bytes_per_table;
    stacks_end = memory_end;

    pages = reinterpret_cast<uint32_t*>(machine::take_memory(ptrdiff_t(table_count * page_size)));
    for (size_t table = 0; table < table_count; ++table)
        directory[table] = address_of(pages + table * entries_per_table) | writable |
                           (table < next_stack / bytes_per_table ? present : 0);
    map(0, address_of(__image_start), 0);
    map(screen::address, screen::address + page_size, present | writable);
    map(address_of(__image_start), address_of(__read_only_end), present);
    map(address_of(__read_only_end), memory_end, present | writable);
    map(memory_end, table_count * bytes_per_table, 0);

    directory[device_page / bytes_per_table] = address_of(device_table) | present | writable;
    device_table[device_page % bytes_per_table / page_size] = device_page | present | writable | uncached;
    for (size_t offset = 0; machine::hosted() && offset < host_link::mailbox_size; offset += page_size)
        device_table[(host_link::mailbox_address + offset) % bytes_per_table / page_size] =
            (host_link::mailbox_in_memory + offset) | present | writable;

    set_control_register<3>(address_of(directory));
    set_control_register<0>(control_register<0>() | cr0_paging | cr0_write_protect);
}

char* machine::take_memory(ptrdiff_t bytes) {
    if (bytes > 0 && size_t(bytes) > free_memory())
        return nullptr;
    char* start = free_start;
    free_start += bytes;
    return start;
}

char* machine::take_stack_memory(size_t bytes) {
    uintptr_t start = next_stack;
    if (start + bytes > stacks_end)
        return nullptr;
    next_stack += bytes;
    for (size_t table = start / bytes_per_table; table * bytes_per_table < next_stack; ++table)
        directory[table] |= present;
    return reinterpret_cast<char*>(start);
}

bool machine::is_stack_memory(const void* address) { return address >= free_end; }

size_t machine::free_memory() { return address_of(free_end) - address_of(free_start); }

size_t machine::total_memory() { return stacks_end; }

void machine::set_guarded(const void* start, size_t size, bool guarded) {
    for (uintptr_t address = address_of(start); address < address_of(start) + size; address += page_size) {
        pages[address / page_size] = guarded ? 0 : address | present | writable;
        x86::forget_translation(address);
    }
}

bool machine::is_mapped(uintptr_t address) {
    return address < total_memory() && (directory[address / bytes_per_table] & present) &&
           (pages[address / page_size] & present);
}
