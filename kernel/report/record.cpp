#include "kernel/report/record.h"

#include <string.h>

namespace observe {
namespace {

void send(const char* text) { machine::write(machine::Stream::report, text, strlen(text)); }

void send_number(uint64_t value, unsigned base) {
    char digits[24] = {};
    char* first = digits + sizeof digits - 1;
    do {
        *--first = "0123456789abcdef"[value % base];
        value /= base;
    } while (value > 0);
    send(first);
}

} // namespace

Record::Record(const kernel::CriticalSection&, const char* kind) : kind_(kind) {
    // The line break drops any record that a stop request cut short, or ends the program's unfinished line.
    if (machine::hosted() || machine::screen_cursor().column > 0)
        send("\n");
    send(machine::hosted() ? kind : "tharsis: ");
}

Record::~Record() { send("\n"); }

bool Record::begin_field(const char* name, int value) {
    if (machine::hosted()) {
        send(" ");
        send(name);
        send("=");
        return true;
    }
    const Phrase* phrase = phrase_for(kind_, name, value);
    if (!phrase || phrase == last_phrase_) // of a backtrace, the innermost address is enough
        return false;
    last_phrase_ = phrase;
    send(phrase->words);
    return phrase->only_for == Phrase::any_value;
}

Record& Record::number(const char* name, uint64_t value) {
    if (begin_field(name, int(value)))
        send_number(value, 10);
    return *this;
}

Record& Record::address(const char* name, uintptr_t value) {
    if (begin_field(name)) {
        send("0x");
        send_number(value, 16);
    }
    return *this;
}

Record& Record::address(const char* name, const void* value) {
    return address(name, reinterpret_cast<uintptr_t>(value));
}

// As in a URL, so that a name with spaces or line breaks stays one value.
Record& Record::text(const char* name, const char* value) {
    if ((!*value && !machine::hosted()) || !begin_field(name))
        return *this;
    for (; *value; ++value) {
        auto byte = uint8_t(*value);
        if (!machine::hosted() || (byte > ' ' && byte < 0x7f && byte != '%')) {
            machine::write(machine::Stream::report, value, 1);
        } else {
            send(byte < 0x10 ? "%0" : "%");
            send_number(byte, 16);
        }
    }
    return *this;
}

} // namespace observe
