#include "libposix/files/devices.h"

#include <string.h>
#include <sys/random.h>

#include "libposix/files/descriptors.h"

namespace posix::files {
namespace {

// A run must repeat, so the only entropy is --seed. The bytes are a counter's, mixed as in SplitMix64.
void fill_at_random(char* buffer, size_t size) {
    static uint64_t counter;
    static bool seeded;
    for (size_t done = 0; done < size; done += sizeof counter) {
        CriticalSection critical;
        if (!seeded)
            counter = machine::number_parameter("seed");
        seeded = true;
        uint64_t bits = counter += 0x9e37'79b9'7f4a'7c15;
        bits = (bits ^ bits >> 30) * 0xbf58'476d'1ce4'e5b9;
        bits = (bits ^ bits >> 27) * 0x94d0'49bb'1331'11eb;
        bits ^= bits >> 31;
        memcpy(buffer + done, &bits, size - done < sizeof bits ? size - done : sizeof bits);
    }
}

class OpenDevice final : public OpenFile {
public:
    OpenDevice(Device device, int flags) : OpenFile(flags), device_(device) {}

    Result read(char* buffer, size_t size) override {
        if (device_ == Device::null)
            return 0;
        if (device_ == Device::random)
            fill_at_random(buffer, size);
        else
            memset(buffer, 0, size);
        return Result(size);
    }

    Result write(const char*, size_t count) override {
        return device_ == Device::full ? -ENOSPC : Result(count);
    }
    Result seek(off_t, int) override { return 0; }

private:
    Device device_;
};

} // namespace

Result open_device(Device device, int flags) {
    if (device > Device::standard_error)
        return add_descriptor(make<OpenDevice>(device, flags), flags & O_CLOEXEC);
    Use stream{int(device)};
    return stream ? add_descriptor(&*stream, flags & O_CLOEXEC) : -ENOENT;
}

} // namespace posix::files

ssize_t getrandom(void* buffer, size_t size, unsigned flags) {
    if (flags & ~(GRND_NONBLOCK | GRND_RANDOM))
        return posix::fail(EINVAL);
    posix::files::fill_at_random(static_cast<char*>(buffer), size);
    return ssize_t(size);
}
