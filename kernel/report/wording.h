// Words for the records, on a machine where no `tharsis` command is there to explain them.
#pragma once

namespace observe {

struct Phrase {
    const char* kind;
    const char* field;
    const char* words;
    int only_for = any_value; // words for one value of an enumeration stand in place of that value

    static constexpr int any_value = -1;
};

// Null if the field is of no use to a reader.
const Phrase* phrase_for(const char* kind, const char* field, int value);

} // namespace observe
