// The scheduler and the parameters that a pthread_attr_t asks for.
#pragma once

#include "libposix/appsched/scheduled_thread.h"

namespace posix::appsched {

struct Request {
    pthread_t scheduler;
    Parameters parameters;
};

// With scheduler 0 if none was set.
const Request& request_in(const pthread_attr_t&);

// Each returns 0 or an error number.
int read_parameters(const Parameters&, void* bytes, size_t* size);
int write_parameters(Parameters&, const void* bytes, size_t size);

} // namespace posix::appsched
