// What the functions of cxx_calls.asm do to the program's memory, for the explorer and the race detector.
#include "tools/runtime/instrument/access.h"

// Null in a program that has no <iostream>.
extern "C" [[gnu::weak]] const char _ZSt3cin, _ZSt4cout, _ZSt4cerr, _ZSt4clog;

namespace observe {
namespace {

struct Call {
    uintptr_t caller;
    const void* arguments[4];
};

struct ListNode {
    const ListNode* next;
    const ListNode* previous;
};

struct TreeNode {
    int colour;
    const TreeNode* parent; // of the tree's own node: the root, the first and the last
    const TreeNode* left;
    const TreeNode* right;
};

// Returns the call's place, or 0 if the library has made the call for itself. Other threads may run first.
uintptr_t begin(const Call& call, const char* name) {
    if (!is_instrumented(call.caller))
        return 0;
    uintptr_t place = place_of(call.caller);
    before_library_function(name, place);
    return place;
}

template <class Part> void writes(const Part* part, uintptr_t place) {
    // NOLINTNEXTLINE(bugprone-sizeof-expression): if the part is a link, a pointer is what is written
    before_library_access({address_of(part), sizeof *part, true, false, place});
}

// Threads may share the standard streams, which go through the C library's. Of any other, its first word
// stands for all that it keeps.
void before_stream_call(const Call& call, const char* name) {
    const void* stream = call.arguments[0];
    if (stream == &_ZSt3cin || stream == &_ZSt4cout || stream == &_ZSt4cerr || stream == &_ZSt4clog)
        return;
    if (uintptr_t place = begin(call, name))
        writes(static_cast<const uintptr_t*>(stream), place);
}

} // namespace

extern "C" {

[[gnu::regparm(1)]] void before_insertion(const Call& call) { before_stream_call(call, "operator<<"); }
[[gnu::regparm(1)]] void before_extraction(const Call& call) { before_stream_call(call, "operator>>"); }

[[gnu::regparm(1)]] void before_list_insertion(const Call& call) {
    const auto* successor = static_cast<const ListNode*>(call.arguments[1]);
    if (uintptr_t place = begin(call, "insert")) {
        writes(&successor->previous, place);
        writes(&successor->previous->next, place);
    }
}

[[gnu::regparm(1)]] void before_list_removal(const Call& call) {
    const auto* node = static_cast<const ListNode*>(call.arguments[0]);
    if (uintptr_t place = begin(call, "erase")) {
        writes(&node->next->previous, place);
        writes(&node->previous->next, place);
    }
}

// Every way into a tree begins at its own node, which so stands for all the links that may change.
[[gnu::regparm(1)]] void before_tree_insertion(const Call& call) {
    if (uintptr_t place = begin(call, "insert"))
        writes(static_cast<const TreeNode*>(call.arguments[3]), place);
}

[[gnu::regparm(1)]] void before_tree_removal(const Call& call) {
    if (uintptr_t place = begin(call, "erase"))
        writes(static_cast<const TreeNode*>(call.arguments[1]), place);
}

} // extern "C"
} // namespace observe
