// There is one user, root, who may do anything.
#include <pwd.h>
#include <string.h>
#include <unistd.h>

#include "libposix/errors.h"

using posix::fail;

namespace {

char name[] = "root", home[] = "/", nothing[] = "";
constinit passwd root = {name, nothing, 0, 0, nothing, name, home, nothing};

int stay_root(unsigned id) { return id == 0 ? 0 : fail(EINVAL); }

// The texts never change, so the caller's buffer is not needed.
int copy_entry(const passwd* found, passwd* entry, passwd** result) {
    *result = found ? &(*entry = *found) : nullptr;
    return 0;
}

} // namespace

uid_t getuid() { return 0; }
uid_t geteuid() { return 0; }
gid_t getgid() { return 0; }
gid_t getegid() { return 0; }

int setuid(uid_t id) { return stay_root(id); }
int seteuid(uid_t id) { return stay_root(id); }
int setgid(gid_t id) { return stay_root(id); }
int setegid(gid_t id) { return stay_root(id); }

char* getlogin() { return name; }
int getlogin_r(char* buffer, size_t size) { return strlcpy(buffer, name, size) < size ? 0 : ERANGE; }

passwd* getpwuid(uid_t id) { return id == 0 ? &root : nullptr; }
passwd* getpwnam(const char* wanted) { return strcmp(wanted, name) == 0 ? &root : nullptr; }

int getpwuid_r(uid_t id, passwd* entry, char*, size_t, passwd** result) {
    return copy_entry(getpwuid(id), entry, result);
}

int getpwnam_r(const char* wanted, passwd* entry, char*, size_t, passwd** result) {
    return copy_entry(getpwnam(wanted), entry, result);
}
