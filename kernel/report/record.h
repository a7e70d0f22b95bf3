// One line of a report: a kind, then name=value pairs. docs/maintainers/protocol.md lists them.
// Where a person reads it, and not the `tharsis` command, it is a sentence made of the phrases in
// wording.cpp.
#pragma once

#include "kernel/critical_section.h"
#include "kernel/report/wording.h"

namespace observe {

// The line ends when the Record is destroyed. It uses nothing of the C library that could block.
class Record {
public:
    Record(const kernel::CriticalSection&, const char* kind);
    ~Record();
    Record(const Record&) = delete;

    Record& number(const char* name, uint64_t value);
    Record& address(const char* name, uintptr_t value);
    Record& address(const char* name, const void* value);
    Record& text(const char* name, const char* value);

private:
    // Returns whether the value is to follow.
    bool begin_field(const char* name, int value = 0);

    const char* kind_;
    const Phrase* last_phrase_ = nullptr;
};

} // namespace observe
