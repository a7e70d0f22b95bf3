#include "tools/runtime/explore/snapshot.h"

#include "arch/x86/shutdown.h"
#include "tools/runtime/instrument/access.h"
#include "tools/runtime/instrument/arena.h"

extern "C" char __read_only_end[], __image_end[];

namespace observe::explore {
namespace {

using machine::page_size;

constexpr uint32_t present = 1 << 0;
constexpr uint32_t writable = 1 << 1;
constexpr uint32_t accessed = 1 << 5;
constexpr uint32_t dirty = 1 << 6;
constexpr uint32_t guard_changed = 1 << 9; // a bit that the CPU leaves to us
constexpr size_t words_per_page = page_size / sizeof(uint32_t);
constexpr size_t bytes_per_table = words_per_page * page_size;

uint32_t* words_at(uintptr_t address) { return reinterpret_cast<uint32_t*>(address - address % page_size); }
uint32_t* directory() { return words_at(x86::control_register<3>()); }
size_t table_count() { return (machine::total_memory() + bytes_per_table - 1) / bytes_per_table; }

// The tables lie end to end.
uint32_t* entries() { return words_at(directory()[0]); }

// QEMU, like a real CPU, marks a page again only after it has forgotten the translation.
void forget_translations() { x86::set_control_register<3>(x86::control_register<3>()); }

// Beyond the image, a page that has not been written since boot is still zeroes.
bool needs_copy(uintptr_t page) {
    uint32_t entry = entries()[page / page_size];
    if (!(entry & present) || (page >= address_of(__image_end) && !(entry & dirty)))
        return false;
    uint32_t bits = 0;
#pragma GCC unroll 16
    for (size_t index = 0; index < words_per_page; ++index)
        bits |= words_at(page)[index];
    return bits != 0;
}

// Under QEMU, an unrolled loop is several times as fast as a string instruction.
void fill(volatile uint32_t* page, const uint32_t* copy) {
    if (copy) {
#pragma GCC unroll 32
        for (size_t index = 0; index < words_per_page; ++index)
            page[index] = copy[index];
    } else {
#pragma GCC unroll 32
        for (size_t index = 0; index < words_per_page; ++index)
            page[index] = 0;
    }
}

} // namespace

void Snapshot::reserve_room() {
    size_t size = machine::free_memory() / 16;
    room_ = arena::take_pages(size);
    room_end_ = room_ + size;
    size_t page_count = table_count() * words_per_page;
    copies_ = reinterpret_cast<const uint32_t**>(arena::take_pages(page_count * sizeof *copies_));
}

bool Snapshot::is_left_out(uintptr_t page) const {
    return page < address_of(__read_only_end) || (page >= lasting_start_ && page < lasting_end_) ||
           page == address_of(directory()) || page - address_of(entries()) < table_count() * page_size;
}

void Snapshot::take(const void* lasting, size_t lasting_size) {
    lasting_start_ = address_of(lasting);
    lasting_end_ = lasting_start_ + lasting_size;
    // What lies above the lasting memory is the snapshot's own, and then memory that nobody has used.
    for (uintptr_t page = 0; page < lasting_start_; page += page_size) {
        if (is_left_out(page) || !needs_copy(page))
            continue;
        if (size_t(room_end_ - room_) < page_size)
            x86::refuse("the program's memory does not fit in a snapshot. Try more --memory");
        fill(words_at(address_of(room_)), words_at(page));
        copies_[page / page_size] = words_at(address_of(room_));
        room_ += page_size;
    }
    for (size_t page = 0; page < table_count() * words_per_page; ++page)
        entries()[page] &= ~dirty;
    forget_translations();
}

void Snapshot::restore() {
    uint32_t* const tables = directory();
    uint32_t* const all = entries();
    for (size_t table = 0, count = table_count(); table < count; ++table) {
        if (!(tables[table] & accessed))
            continue;
        for (size_t group = table * words_per_page; group < (table + 1) * words_per_page; group += 16) {
            uint32_t marks = 0;
#pragma GCC unroll 16
            for (size_t index = 0; index < 16; ++index)
                marks |= all[group + index];
            for (size_t page = group; (marks & (dirty | guard_changed)) && page < group + 16; ++page) {
                if (all[page] & guard_changed)
                    all[page] ^= guard_changed | present;
                if (!(all[page] & dirty))
                    continue;
                if (!is_left_out(page * page_size))
                    fill(words_at(page * page_size), copies_[page]);
                all[page] &= ~dirty;
            }
        }
        tables[table] &= ~accessed;
    }
    forget_translations();
}

void set_guarded_until_restored(const void* start, size_t size, bool guarded) {
    for (uintptr_t page = address_of(start); page < address_of(start) + size; page += page_size) {
        uint32_t& entry = entries()[page / page_size];
        if (bool(entry & present) == guarded)
            entry ^= guard_changed | present;
        if (!guarded) // the screen's pages have never been mapped
            entry |= writable;
        directory()[page / bytes_per_table] |= accessed;
        if (guarded)
            x86::forget_translation(page);
    }
}

} // namespace observe::explore
