// A pthread_attr_t has no room for a request, so it holds the address of one. Programs copy attributes, and
// forget to destroy them, so a request is never changed or freed. Equal ones are shared.
#include "libposix/appsched/request.h"

#include <stdlib.h>
#include <string.h>

#include "libposix/attributes.h"

namespace posix::appsched {
namespace {

struct KeptRequest : Request {
    const KeptRequest* earlier;
};

constexpr Request no_request = {};
constexpr unsigned list_count = 64;
const KeptRequest* kept_requests[list_count]; // a hash table

const KeptRequest*& list_for(const Request& request) {
    unsigned hash = request.scheduler;
    for (size_t index = 0; index < request.parameters.size; ++index)
        hash = hash * 31 + uint8_t(request.parameters.bytes[index]);
    return kept_requests[hash % list_count];
}

int put_request(pthread_attr_t& attributes, const Request& request) {
    const KeptRequest*& list = list_for(request);
    const KeptRequest* kept = list;
    while (kept && memcmp(static_cast<const Request*>(kept), &request, sizeof request) != 0)
        kept = kept->earlier;
    if (!kept) {
        auto* fresh = static_cast<KeptRequest*>(malloc(sizeof(KeptRequest)));
        if (!fresh)
            return ENOMEM;
        CriticalSection critical;
        *fresh = {request, list};
        list = kept = fresh;
    }
    attributes.__scope = int(reinterpret_cast<intptr_t>(kept)); // see pthread_attr_setscope
    return 0;
}

} // namespace

const Request& request_in(const pthread_attr_t& attributes) {
    return attributes.__scope ? *reinterpret_cast<const KeptRequest*>(attributes.__scope) : no_request;
}

int read_parameters(const Parameters& parameters, void* bytes, size_t* size) {
    if (bytes)
        memcpy(bytes, parameters.bytes, parameters.size);
    if (size)
        *size = parameters.size;
    return 0;
}

int write_parameters(Parameters& parameters, const void* bytes, size_t size) {
    if (size > sizeof parameters.bytes || (!bytes && size > 0))
        return EINVAL;
    parameters = {size, {}};
    if (bytes)
        memcpy(parameters.bytes, bytes, size);
    return 0;
}

} // namespace posix::appsched

using namespace posix;
using namespace posix::appsched;

int pthread_attr_setappscheduler(pthread_attr_t* attributes, posix_appsched_scheduler_id_t scheduler) {
    if (!is_valid(attributes))
        return EINVAL;
    return put_request(*attributes, {scheduler, request_in(*attributes).parameters});
}

int pthread_attr_getappscheduler(const pthread_attr_t* attributes, posix_appsched_scheduler_id_t* scheduler) {
    if (!is_valid(attributes) || !scheduler)
        return EINVAL;
    *scheduler = request_in(*attributes).scheduler;
    return 0;
}

int pthread_attr_setappschedparam(pthread_attr_t* attributes, const void* bytes, size_t size) {
    if (!is_valid(attributes))
        return EINVAL;
    Request request = request_in(*attributes);
    int error = write_parameters(request.parameters, bytes, size);
    return error ? error : put_request(*attributes, request);
}

int pthread_attr_getappschedparam(const pthread_attr_t* attributes, void* bytes, size_t* size) {
    return is_valid(attributes) ? read_parameters(request_in(*attributes).parameters, bytes, size) : EINVAL;
}
