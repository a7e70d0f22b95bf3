// Stands for a student's change to the kernel. A comment names each line that a test looks for.
#include "libposix/blocking.h"

namespace {

struct Node {
    Node* next;
};

int length_of(const volatile Node* node) {
    int length = 1;
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): that is one of the student's mistakes
    for (; node->next; node = node->next) // walks
        ++length;
    return length;
}

} // namespace

extern "C" int count_nodes(bool in_a_ring) {
    kernel::CriticalSection critical;
    Node node = {};
    node.next = &node;
    return length_of(in_a_ring ? &node : nullptr); // counts
}
