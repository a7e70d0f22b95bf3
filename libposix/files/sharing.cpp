#include "libposix/files/sharing.h"

namespace posix::files {

void before_use(const char*) {}
void note_sending(const void*) {}
void note_receiving(const void*) {}

} // namespace posix::files
