// What paths.cpp needs of tree.cpp. All of it is for use inside a Transaction.
#pragma once

#include <string.h>

#include "libposix/files/tree.h"

namespace posix::files {

extern Node root;

// What the host answers to `home` and `look_up`.
struct Description {
    uint32_t number, mode, traits, size, modified;

    explicit Description(const machine::Message& answer) { memcpy(this, &answer.numbers, sizeof *this); }

    void fill_in(Node& node) const {
        node.host_number = number;
        node.mode = mode;
        node.traits = uint8_t(traits);
        node.modified = modified;
        if (S_ISREG(mode))
            node.contents.start_on_host(size);
    }
};

// Null if there is no memory.
Node* add_node(Node& folder, const char* name, mode_t, uint8_t traits);

// Fills in the rest of a place whose folder and name are known.
void look_up(Place&);

} // namespace posix::files
