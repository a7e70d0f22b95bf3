// The compiler reads this ahead of an instrumented C++ program. Before C++20, std::string would come from the
// compiled library, where nothing sees what it does.
#include <bits/c++config.h>

#undef _GLIBCXX_EXTERN_TEMPLATE
#define _GLIBCXX_EXTERN_TEMPLATE -1
