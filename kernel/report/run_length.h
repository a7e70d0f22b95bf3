// `--for DURATION` ends the run cleanly when the program's own clock reaches that time.
#pragma once

#include "kernel/critical_section.h"

namespace observe {

// Call it once the clock has started. It does nothing without the option.
void limit_run_length(const kernel::CriticalSection&);

} // namespace observe
