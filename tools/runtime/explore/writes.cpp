#include "tools/runtime/explore/writes.h"

#include "tools/runtime/explore/progress.h"
#include "tools/runtime/explore/spin.h"
#include "tools/runtime/explore/story.h"

extern "C" char __image_end[];

namespace observe::explore::writes {
namespace {

struct Write {
    uintptr_t address;
    size_t size; // 0 if none is expected
    uint64_t old_value;
} expected;

uint32_t folded(uint64_t value) { return uint32_t(value) ^ uint32_t(value >> 32) * 0x9e3779b1; }

// Reading memory that is not there would be a fault, which is the program's to commit.
bool is_readable(uintptr_t address, size_t size) {
    static uintptr_t known_page = UINTPTR_MAX; // of the image, whose pages stay as they are
    uintptr_t page = address / machine::page_size, last = address + size - 1;
    if (page == known_page && last / machine::page_size == page)
        return true;
    bool mapped = machine::is_mapped(address) && machine::is_mapped(last);
    if (mapped && address < address_of(__image_end))
        known_page = page;
    return mapped;
}

uint64_t read(uintptr_t address, size_t size) {
    if (size == sizeof(uint32_t))
        return *reinterpret_cast<const uint32_t*>(address);
    uint64_t value = 0;
    while (size-- > 0)
        value = value << 8 | reinterpret_cast<const uint8_t*>(address)[size];
    return value;
}

} // namespace

uint64_t value_at(uintptr_t address, size_t size) {
    size = size < sizeof(uint64_t) ? size : sizeof(uint64_t);
    return is_readable(address, size) ? read(address, size) : 0;
}

void expect(uintptr_t address, size_t size) {
    if (size > sizeof(uint64_t))
        spin::note_change();
    else if (is_readable(address, size))
        expected = {address, size, read(address, size)};
}

void settle() {
    story::note_written();
    if (expected.size == 0)
        return;
    uint64_t value = read(expected.address, expected.size);
    expected.size = 0;
    if (value == expected.old_value)
        return;
    spin::toggle(expected.address, folded(expected.old_value));
    spin::toggle(expected.address, folded(value));
    ++running->changes;
    spin::note_progress();
    progress::note_change();
}

} // namespace observe::explore::writes
