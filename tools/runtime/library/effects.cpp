#include "tools/runtime/library/effects.h"

#include <ctype.h>
#include <stdio.h>

namespace observe::library {
namespace {

const char* text_at(uintptr_t address) { return reinterpret_cast<const char*>(address); }
uintptr_t word_at(uintptr_t address) { return *reinterpret_cast<const uintptr_t*>(address); }

} // namespace

size_t size_of_text(uintptr_t start, size_t most) {
    size_t size = 0;
    while (size < most && text_at(start)[size++] != '\0') {
    }
    return size;
}

size_t size_compared(uintptr_t a, uintptr_t b, size_t most, bool ignoring_case) {
    size_t size = 0;
    while (size < most) {
        auto first = uint8_t(text_at(a)[size]), second = uint8_t(text_at(b)[size]);
        ++size;
        if (first == '\0' || (ignoring_case ? tolower(first) != tolower(second) : first != second))
            break;
    }
    return size;
}

void append(const Call& call, size_t most) {
    uintptr_t to = call.argument(1), from = call.argument(2);
    size_t added = size_of_text(from, most);
    bool ends_by_itself = added > 0 && text_at(from)[added - 1] == '\0';
    call.writes(to + size_of_text(to) - 1, added + !ends_by_itself);
    call.uses(to, size_of_text(to));
}

void writes_returned_text(const Call& call) {
    if (call.result)
        call.writes(call.result, size_of_text(call.result));
}

void writes_returned_date(const Call& call) { call.writes(call.result, sizeof(tm)); }

void writes_line(const Call& call) {
    if (int(call.result) > 0)
        call.writes(word_at(call.argument(1)), call.result + 1);
}

void splits_text(const Call& call) {
    call.writes(call.argument(1), sizeof(char*));
    if (uintptr_t start = word_at(call.argument(1)))
        call.reads(start, size_of_text(start));
}

void input(const Call& call) { call.shares(stdin); }
void output(const Call& call) { call.shares(stdout); }
void errors(const Call& call) { call.shares(stderr); }

} // namespace observe::library
