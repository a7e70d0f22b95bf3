#include "tools/runtime/explore/output.h"

#include <stdio.h>

#include "tools/runtime/explore/effects.h"

namespace observe::explore {
namespace {

// FNV-1a, and then a stir, so that lines' hashes do not cancel when they are added.
constexpr uint64_t empty_line = 0xcbf29ce484222325;
uint64_t with_byte(uint64_t hash, char byte) { return (hash ^ uint8_t(byte)) * 0x100000001b3; }
uint64_t stirred(uint64_t hash) { return (hash ^ hash >> 32) * 0x9e3779b97f4a7c15 ^ hash >> 29; }

} // namespace

void Output::clear() {
    standard.size = error.size = 0;
    standard.bytes[0] = error.bytes[0] = '\0';
    sum_of_lines = standard.line_hash = error.line_hash = 0;
}

void Output::add(machine::Stream stream, const char* bytes, size_t count) {
    Text& text = stream == machine::Stream::output ? standard : error;
    bool was_in_line = text.line_hash != 0;
    for (const char* byte = bytes; byte != bytes + count; ++byte) {
        if (text.size < Text::capacity)
            text.bytes[text.size++] = *byte ? *byte : '\x7f';
        text.line_hash = with_byte(text.line_hash ? text.line_hash : empty_line, *byte);
        if (*byte == '\n') {
            sum_of_lines += stirred(text.line_hash);
            text.line_hash = 0;
        }
    }
    text.bytes[text.size] = '\0';
    effects::touch({effects::printed_line, 4, was_in_line || text.line_hash != 0, false});
}

void note_printing() {
    if (!run->effects || !run->output)
        return;
    const FILE& stream = *stdout;
    bool is_in_line =
        stream._p > stream._bf._base ? stream._p[-1] != '\n' : run->output->standard.line_hash != 0;
    effects::touch({effects::printed_line, 4, is_in_line, false});
}

} // namespace observe::explore
