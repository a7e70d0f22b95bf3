// What the boot loader tells us: the memory map, and the boot parameters, which come as a module so that
// they can hold any bytes (Multiboot Specification 0.6.96, section 3.3).
#include <string.h>

#include "arch/x86/startup.h"

extern "C" char __image_start[];

namespace {

struct Module {
    const char* start;
    const char* end;
};

struct [[gnu::packed]] Region {
    uint32_t size; // of the rest of this entry
    uint64_t start;
    uint64_t length;
    uint32_t type;
};

struct Information {
    uint32_t flags;
    uint32_t lower_kibibytes;
    uint32_t upper_kibibytes;
    uint32_t boot_device;
    const char* command_line;
    uint32_t module_count;
    const Module* modules;
    uint32_t symbols[4];
    uint32_t map_size;
    const char* map;
};

constexpr uint32_t has_modules = 1 << 3;
constexpr uint32_t has_map = 1 << 6;
constexpr uint32_t usable_memory = 1;
constexpr uint64_t highest_address = 0xe000'0000; // devices live above

// Strings, each ended by a zero, and then an empty one.
char parameters[256 * 1024];
bool is_hosted;

uintptr_t end_of_memory(const Information& information) {
    auto image = reinterpret_cast<uintptr_t>(__image_start);
    if (!(information.flags & has_map))
        return image + information.upper_kibibytes * 1024;
    for (uint32_t offset = 0; offset < information.map_size;) {
        const auto& region = *reinterpret_cast<const Region*>(information.map + offset);
        uint64_t end = region.start + region.length;
        if (region.type == usable_memory && region.start <= image && image < end)
            return end < highest_address ? end : highest_address;
        offset += sizeof region.size + region.size;
    }
    return image;
}

} // namespace

uintptr_t x86::read_boot_information(const void* from_loader) {
    const auto& information = *static_cast<const Information*>(from_loader);
    if ((information.flags & has_modules) && information.module_count > 0) {
        size_t size = information.modules->end - information.modules->start;
        if (size <= sizeof parameters - 2)
            memcpy(parameters, information.modules->start, size);
    }
    is_hosted = machine::number_parameter("hosted") != 0;
    return end_of_memory(information);
}

bool machine::hosted() { return is_hosted; }

const char* machine::parameter(const char* name, const char* after) {
    size_t length = strlen(name);
    for (const char* entry = after ? after + strlen(after) + 1 : parameters; *entry;
         entry += strlen(entry) + 1)
        if (strncmp(entry, name, length) == 0 && entry[length] == '=')
            return entry + length + 1;
    return nullptr;
}

uint32_t machine::number_parameter(const char* name, uint32_t otherwise) {
    const char* digit = parameter(name);
    if (!digit)
        return otherwise;
    // Not strtoul, which needs a thread for its errno.
    uint32_t number = 0;
    for (; *digit; ++digit)
        number = number * 10 + (*digit - '0');
    return number;
}
