#include "tools/runtime/library/call.h"

#include "tools/runtime/instrument/access.h"
#include "tools/runtime/memory/checker.h"

namespace observe::library {
namespace {

using memory::Deed;

// What the C++ library does for the program is checked too, but it is not the program's own operation.
[[gnu::noinline]] void touch(const Call& call, Deed deed, uintptr_t start, size_t size) {
    if (!start || size == 0)
        return;
    if (deed != Deed::use && is_instrumented(call.caller))
        mode::on_range(call, start, size, deed == Deed::write);
    if (memory::checking())
        memory::check({deed, start, size, call.name});
}

[[gnu::noinline]] uint64_t perform_described(Call call, Function* real) {
    if (is_instrumented(call.caller))
        mode::on_call(call);
    for (Effect effect : call.description.before)
        if (effect)
            effect(call);
    memory::settle_index();
    uint64_t result = real(call.arguments);
    call.result = uintptr_t(result);
    for (Effect effect : call.description.after)
        if (effect)
            effect(call);
    return result;
}

} // namespace

void Call::reads(uintptr_t start, size_t size) const { touch(*this, Deed::read, start, size); }
void Call::writes(uintptr_t start, size_t size) const { touch(*this, Deed::write, start, size); }
void Call::uses(uintptr_t start, size_t size) const { touch(*this, Deed::use, start, size); }

void Call::shares(const void* state) const {
    if (is_instrumented(caller))
        mode::on_shared_state(*this, state);
}

// The kernel and the C library call these functions too, on memory that is their own business.
[[gnu::noinline]] uint64_t perform(const char* name, const Description& description, Function* real,
                                   const Arguments& arguments, uintptr_t caller) {
    if (caller <= address_of(__cxx_library_start))
        return real(arguments);
    return perform_described({name, description, arguments, caller, 0}, real);
}

} // namespace observe::library
