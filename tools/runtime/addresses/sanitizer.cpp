// The memory checker's part in the kernel of -fsanitize=address. GCC's code looks at the shadow before each
// access, and calls this file only when something is wrong.
#include "kernel/scheduler.h"
#include "tools/runtime/addresses/frames.h"
#include "tools/runtime/instrument/access.h"
#include "tools/runtime/instrument/wrap.h"
#include "tools/runtime/library/call.h"
#include "tools/runtime/memory/checker.h"

namespace observe {

// Nothing else watches the program here.
void library::mode::on_range(const Call&, uintptr_t, size_t, bool) {}
void library::mode::on_call(const Call&) {}
void library::mode::on_shared_state(const Call&, const void*) {}

namespace memory {
namespace {

using machine::page_size;

// ---- The shadow, where the compiled code expects it ----

constexpr uintptr_t shadow_offset = 0xc0000000; // as in tharsis/build/sanitizer.py; above all memory
constexpr size_t entries_per_table = 1024;
constexpr uint32_t present = 1 << 0, writable = 1 << 1;

uint32_t* new_table() { return reinterpret_cast<uint32_t*>(take_pages(page_size)); }

// Addresses where there is no memory share one page of zeroes, so a wild access passes the check and then
// faults as it would in any run.
void map_shadow() {
    auto* directory = reinterpret_cast<uint32_t*>(x86::control_register<3>() / page_size * page_size);
    size_t real_pages = round_up(shadow::end_of_memory / granule, page_size) / page_size;
    uintptr_t zeroes = address_of(take_pages(page_size));
    uint32_t* table = nullptr;
    for (size_t first = 0; first <= UINTPTR_MAX / granule / page_size; first += entries_per_table) {
        // After one table that is all zeroes, the rest are that same table.
        if (first < real_pages + entries_per_table) {
            table = new_table();
            for (size_t page = first; page < first + entries_per_table; ++page)
                table[page - first] =
                    page < real_pages ? (address_of(shadow::marks) + page * page_size) | present | writable
                                      : zeroes | present;
        }
        directory[(shadow_offset / page_size + first) / entries_per_table] =
            address_of(table) | present | writable;
    }
}

// ---- Global variables and string literals, each of which GCC follows with a zone ----

struct Global {
    uintptr_t start;
    size_t size;
    size_t size_with_zone;
    const char* name;
    const char* module;
    uintptr_t has_constructor;
    const struct Declaration {
        const char* file;
        uint32_t line;
    } * declaration;
    uintptr_t unused;
};

struct Module {
    const Global* globals;
    size_t count;
};
constexpr unsigned most_modules = 1024; // the variables of any more are fenced, but not named
Module modules[most_modules];
unsigned module_count;

// The one that the address is in or nearest to, of those whose zone it is in or that begin just after it.
const Global* global_near(uintptr_t address) {
    constexpr size_t farthest_before = 16;
    const Global* nearest = nullptr;
    size_t least_distance = SIZE_MAX;
    for (unsigned index = 0; index < module_count; ++index) {
        for (size_t position = 0; position < modules[index].count; ++position) {
            const Global& global = modules[index].globals[position];
            uintptr_t end = global.start + global.size;
            size_t distance = address < global.start ? global.start - address
                              : address < end        ? 0
                                                     : address - end;
            if (address + farthest_before >= global.start && address < global.start + global.size_with_zone &&
                distance < least_distance) {
                nearest = &global;
                least_distance = distance;
            }
        }
    }
    return nearest;
}

void report(Deed deed, uintptr_t address, size_t size) { check({deed, address, size, nullptr}); }

} // namespace

namespace mode {

Options options() {
    return {.checks = true,
            .quarantine = machine::total_memory() / 32,
            .fills_blocks = true,
            .fences_anything = true};
}

void start() {
    map_shadow();
    frames::initialise();
}

void begin_thread(const kernel::Thread&) {}

void end_thread(const kernel::Thread& thread) {
    if (!innermost_own_frame(thread).instruction)
        return;
    machine::StoppedClock stopped;
    frames::abandon_all(thread);
    frames::clear_stack();
}

bool is_dead_stack(uintptr_t) { return false; }

bool excuses(uintptr_t address) {
    kernel::CriticalSection critical;
    Mark mark = shadow::reason_at(address);
    return (mark == Mark::returned || mark == Mark::out_of_scope) && is_exiting(frames::owner_at(address));
}

void describe(Record& record, uintptr_t address) {
    const Global* global = global_near(address);
    if (!global)
        return frames::describe(record, address);
    record.address("global", global->start).number("length", global->size).text("name", global->name);
    if (global->declaration)
        record.text("file", global->declaration->file).number("line", global->declaration->line);
}

void note_new_block(uintptr_t, size_t) {}
void before_free(uintptr_t, uintptr_t) {}

} // namespace mode

WRAP(void, end_by_exit, (int), "_ZN7observe11end_by_exitEi");
void wrap_end_by_exit(int status) {
    settle_index();
    real_end_by_exit(status);
}

// The C++ library throws from code that was not compiled to say so first.
WRAP_C(void, __cxa_throw, (void*, void*, void*));
void wrap___cxa_throw(void* exception, void* type, void* destructor) {
    frames::clear_stack();
    real___cxa_throw(exception, type, destructor);
}

// ---- What the compiled code calls ----

#define ACCESSES_OF_SIZE(size)                                                                        \
    void __asan_report_load##size##_noabort(uintptr_t address) { report(Deed::read, address, size); } \
    void __asan_report_store##size##_noabort(uintptr_t address) { report(Deed::write, address, size); }

extern "C" {

ACCESSES_OF_SIZE(1)
ACCESSES_OF_SIZE(2)
ACCESSES_OF_SIZE(4)
ACCESSES_OF_SIZE(8)
ACCESSES_OF_SIZE(16)

void __asan_report_load_n_noabort(uintptr_t address, size_t size) { report(Deed::read, address, size); }
void __asan_report_store_n_noabort(uintptr_t address, size_t size) { report(Deed::write, address, size); }

void __asan_register_globals(const Global* globals, size_t count) {
    if (module_count < most_modules)
        modules[module_count++] = {globals, count};
    for (const Global* global = globals; global < globals + count; ++global)
        shadow::mark_after(global->start + global->size, global->start + global->size_with_zone,
                           Mark::after_global);
}

void __asan_unregister_globals(const Global*, size_t) {}

// The order in which C++ constructs its globals is not checked.
void __asan_before_dynamic_init(const char*) {}
void __asan_after_dynamic_init() {}

} // extern "C"
} // namespace memory
} // namespace observe
