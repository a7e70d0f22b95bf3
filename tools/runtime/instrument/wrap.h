// Diverting a function, with the linker's --wrap. kernel.mk wraps every name that is declared through here.
#pragma once

// Declares `wrap_<name>`, which gets the calls that other files make to `symbol`, and `real_<name>`, which is
// the function itself. A C++ function's symbol is its mangled name.
#define WRAP(Result, name, parameters, symbol)           \
    Result real_##name parameters asm("__real_" symbol); \
    Result wrap_##name parameters asm("__wrap_" symbol)

#define WRAP_C(Result, name, parameters) WRAP(Result, name, parameters, #name)
