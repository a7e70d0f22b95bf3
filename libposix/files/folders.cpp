// Reading a folder. Its names come in order, and as they were when it was opened or rewound.
#include <dirent.h>
#include <string.h>

#include "libposix/files/descriptors.h"
#include "libposix/files/opening.h"
#include "libposix/libc/files.h"

using namespace posix;
using namespace posix::files;

struct __directory {
    int descriptor;
    dirent* entries;
    long count;
    long position;
};

namespace {

// The DT_ values are the top four bits of a mode.
unsigned char type_of(const Node& node) { return (node.mode & S_IFMT) >> 12; }

void add(DIR& folder, const char* name, const Node& node) {
    dirent& entry = folder.entries[folder.count++];
    entry = {ino_t(node.serial), folder.count, sizeof entry, type_of(node), {}};
    strlcpy(entry.d_name, name, sizeof entry.d_name);
}

// Returns 0 or an error number.
int list(DIR& folder) {
    Use file(folder.descriptor);
    if (!file || !file->node() || !S_ISDIR(file->node()->mode))
        return file ? ENOTDIR : EBADF;
    Node& node = *file->node();
    Transaction transaction;
    if (int error = find_all_entries(transaction, node))
        return error;
    size_t most = 2;
    for (const Entry* entry = node.entries; entry; entry = entry->next)
        most += entry->node != nullptr;
    auto* entries = static_cast<dirent*>(realloc(folder.entries, most * sizeof(dirent)));
    if (!entries)
        return ENOMEM;
    folder = {folder.descriptor, entries, 0, 0};
    add(folder, ".", node);
    add(folder, "..", node.parent ? *node.parent : node);
    for (const Entry* entry = node.entries; entry; entry = entry->next)
        if (entry->node)
            add(folder, entry->name, *entry->node);
    return 0;
}

DIR* start_reading(int descriptor) {
    DIR* folder = make<DIR>();
    if (folder)
        folder->descriptor = descriptor;
    if (through_errno(folder ? list(*folder) : ENOMEM) == 0)
        return folder;
    free(folder);
    return nullptr;
}

DIR* open_folder(const char* path) {
    int descriptor = reported(open_path(AT_FDCWD, path, O_RDONLY | O_DIRECTORY, 0));
    DIR* folder = descriptor < 0 ? nullptr : start_reading(descriptor);
    if (descriptor >= 0 && !folder)
        descriptor_table->close(descriptor);
    return folder;
}

int close_folder(DIR* folder) {
    int descriptor = folder->descriptor;
    free(folder->entries);
    free(folder);
    return descriptor_table->close(descriptor);
}

dirent* next_entry(DIR& folder) {
    CriticalSection critical;
    return folder.position >= 0 && folder.position < folder.count ? &folder.entries[folder.position++]
                                                                  : nullptr;
}

} // namespace

DIR* opendir(const char* path) { return open_folder(path); }
DIR* fdopendir(int descriptor) { return start_reading(descriptor); }
int closedir(DIR* folder) { return folder ? close_folder(folder) : fail(EINVAL); }
dirent* readdir(DIR* folder) { return next_entry(*folder); }
int dirfd(DIR* folder) { return folder->descriptor; }
long telldir(DIR* folder) { return folder->position; }
void seekdir(DIR* folder, long position) { folder->position = position; }

void rewinddir(DIR* folder) {
    folder->position = 0;
    list(*folder);
}

int readdir_r(DIR* folder, dirent* room, dirent** result) {
    const dirent* entry = next_entry(*folder);
    *result = entry ? &(*room = *entry) : nullptr;
    return 0;
}

int alphasort(const dirent** one, const dirent** other) { return strcmp((*one)->d_name, (*other)->d_name); }
int versionsort(const dirent** one, const dirent** other) {
    return strverscmp((*one)->d_name, (*other)->d_name);
}

int scandir(const char* path, dirent*** result, int (*wanted)(const dirent*),
            int (*compare)(const dirent**, const dirent**)) {
    DIR* folder = open_folder(path);
    if (!folder)
        return -1;
    auto* chosen = static_cast<dirent**>(malloc(folder->count * sizeof(void*)));
    bool has_memory = chosen != nullptr;
    int count = 0;
    for (const dirent* entry = next_entry(*folder); entry && has_memory; entry = next_entry(*folder))
        if (!wanted || wanted(entry))
            has_memory = (chosen[count++] = make<dirent>(*entry)) != nullptr;
    close_folder(folder);
    if (!has_memory) {
        while (count > 0)
            free(chosen[--count]);
        free(chosen);
        return fail(ENOMEM);
    }
    if (compare)
        qsort(chosen, count, sizeof(void*), reinterpret_cast<int (*)(const void*, const void*)>(compare));
    *result = chosen;
    return count;
}
