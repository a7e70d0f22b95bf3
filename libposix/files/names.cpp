// The calls that take a path, and open nothing.
#include <reent.h>
#include <string.h>
#include <unistd.h>

#include "libposix/files/descriptors.h"
#include "libposix/files/sharing.h"
#include "libposix/files/tree.h"

using namespace posix;
using namespace posix::files;

namespace {

// `operation` is given a place that has a node, and returns 0 or an error number.
template <class Operation>
int with_existing(const char* call, int folder, const char* path, LastLink last_link, Operation operation) {
    before_use(call);
    Transaction transaction;
    Place place = resolve(transaction, folder, path, last_link);
    int error = place.error_if_missing();
    return through_errno(error ? error : operation(transaction, place));
}

int get_status(int folder, const char* path, struct stat* status, LastLink last_link) {
    return with_existing("stat", folder, path, last_link, [&](const Transaction&, const Place& place) {
        describe(*place.node, *status);
        return 0;
    });
}

enum class Expecting : uint8_t { file, folder, either };

int remove_name(int folder, const char* path, Expecting expecting) {
    return with_existing(
        "remove", folder, path, LastLink::kept, [&](const Transaction& transaction, const Place& place) {
            if (expecting == (S_ISDIR(place.node->mode) ? Expecting::file : Expecting::folder))
                return expecting == Expecting::file ? EISDIR : ENOTDIR;
            return remove_node(transaction, place);
        });
}

int make_folder(int folder, const char* path, mode_t mode) {
    before_use("mkdir");
    Transaction transaction;
    Place place = resolve(transaction, folder, path, LastLink::kept);
    return through_errno(create_node(transaction, place, S_IFDIR | (mode & ACCESSPERMS)));
}

// The program's one user may do anything, so the permissions are only for others to see.
int set_mode(const Transaction&, Node& node, mode_t mode) {
    if (!(node.traits & writable) || (node.traits & scratch))
        return EPERM;
    if (node.host_number)
        if (uint32_t error = machine::ask_host(machine::Request::set_mode, {node.host_number, mode}).code)
            return int(error);
    node.mode = (node.mode & S_IFMT) | (mode & ACCESSPERMS);
    return 0;
}

bool can_read(const Node& node) { return !(node.traits & passage) || (node.traits & scratch); }

int enter(const Transaction& transaction, Node& folder) {
    if (!S_ISDIR(folder.mode) || !can_read(folder))
        return S_ISDIR(folder.mode) ? EACCES : ENOTDIR;
    set_current_folder(transaction, folder);
    return 0;
}

// Into the caller's buffer, or with none into a new one.
char* path_of(const Transaction& transaction, const Node& node, char* buffer, size_t size) {
    char* path = buffer ? buffer : static_cast<char*>(malloc(size));
    int error = path ? write_path(transaction, node, path, size) : ENOMEM;
    if (error && !buffer)
        free(path);
    return through_errno(error) == 0 ? path : nullptr;
}

} // namespace

int _stat_r(_reent*, const char* path, struct stat* status) {
    return get_status(AT_FDCWD, path, status, LastLink::followed);
}
int stat(const char* path, struct stat* status) {
    return get_status(AT_FDCWD, path, status, LastLink::followed);
}
int lstat(const char* path, struct stat* status) {
    return get_status(AT_FDCWD, path, status, LastLink::kept);
}
int fstatat(int folder, const char* path, struct stat* status, int flags) {
    return get_status(folder, path, status, LastLink(!(flags & AT_SYMLINK_NOFOLLOW)));
}

int access(const char* path, int wanted) {
    if (wanted & ~(R_OK | W_OK | X_OK))
        return fail(EINVAL);
    return with_existing("access", AT_FDCWD, path, LastLink::followed,
                         [&](const Transaction&, const Place& place) {
                             const Node& node = *place.node;
                             int allowed = (can_read(node) ? R_OK : 0) | (node.traits & writable ? W_OK : 0) |
                                           (node.mode & (S_IXUSR | S_IXGRP | S_IXOTH) ? X_OK : 0);
                             return wanted & ~allowed ? EACCES : 0;
                         });
}

// This is all that newlib's remove() calls.
int _unlink_r(_reent*, const char* path) { return remove_name(AT_FDCWD, path, Expecting::either); }
int unlink(const char* path) { return remove_name(AT_FDCWD, path, Expecting::file); }
int rmdir(const char* path) { return remove_name(AT_FDCWD, path, Expecting::folder); }
int unlinkat(int folder, const char* path, int flags) {
    return remove_name(folder, path, flags & AT_REMOVEDIR ? Expecting::folder : Expecting::file);
}

int mkdir(const char* path, mode_t mode) { return make_folder(AT_FDCWD, path, mode); }
int mkdirat(int folder, const char* path, mode_t mode) { return make_folder(folder, path, mode); }

// The names are tried in order, so that a run repeats.
char* mkdtemp(char* path) {
    constexpr size_t digits = 6;
    size_t length = strlen(path);
    errno = length >= digits && strcmp(path + length - digits, "XXXXXX") == 0 ? EEXIST : EINVAL;
    for (unsigned number = 0; errno == EEXIST && number < 1'000'000; ++number) {
        for (unsigned place = 1, rest = number; place <= digits; ++place, rest /= 10)
            path[length - place] = char('0' + rest % 10);
        if (make_folder(AT_FDCWD, path, S_IRWXU) == 0)
            return path;
    }
    return nullptr;
}

int _rename_r(_reent*, const char* old_path, const char* new_path) {
    return with_existing("rename", AT_FDCWD, old_path, LastLink::kept,
                         [&](const Transaction& transaction, const Place& from) {
                             Place to = resolve(transaction, AT_FDCWD, new_path, LastLink::kept);
                             if (to.error || (to.wants_folder && !S_ISDIR(from.node->mode)))
                                 return to.error ? to.error : ENOTDIR;
                             return move_node(transaction, from, to);
                         });
}

int chmod(const char* path, mode_t mode) {
    return with_existing("chmod", AT_FDCWD, path, LastLink::followed,
                         [&](const Transaction& transaction, const Place& place) {
                             return set_mode(transaction, *place.node, mode);
                         });
}

int fchmod(int descriptor, mode_t mode) {
    Use file(descriptor);
    return through_errno(!file          ? EBADF
                         : file->node() ? set_mode(Transaction(), *file->node(), mode)
                                        : EINVAL);
}

mode_t umask(mode_t mask) {
    CriticalSection critical;
    mode_t previous = creation_mask;
    creation_mask = mask & ACCESSPERMS;
    return previous;
}

int chdir(const char* path) {
    return with_existing(
        "chdir", AT_FDCWD, path, LastLink::followed,
        [](const Transaction& transaction, const Place& place) { return enter(transaction, *place.node); });
}

int fchdir(int descriptor) {
    Use file(descriptor);
    return through_errno(!file ? EBADF : file->node() ? enter(Transaction(), *file->node()) : ENOTDIR);
}

char* getcwd(char* buffer, size_t size) {
    if (buffer && size == 0) {
        errno = EINVAL;
        return nullptr;
    }
    Transaction transaction;
    return path_of(transaction, current_folder(transaction), buffer, size > 0 ? size : PATH_MAX);
}

char* realpath(const char* path, char* buffer) {
    Transaction transaction;
    Place place = resolve(transaction, AT_FDCWD, path);
    if (through_errno(place.error_if_missing()) != 0)
        return nullptr;
    return path_of(transaction, *place.node, buffer, PATH_MAX);
}

ssize_t readlink(const char* path, char* buffer, size_t size) {
    int result = with_existing("readlink", AT_FDCWD, path, LastLink::kept,
                               [&](const Transaction&, const Place& place) {
                                   if (!place.node->target)
                                       return EINVAL;
                                   size = strnlen(place.node->target, size);
                                   memcpy(buffer, place.node->target, size);
                                   return 0;
                               });
    return result == 0 ? ssize_t(size) : -1;
}
