// What programs from Linux expect of the C library, and newlib has under another name or not at all.
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/timeb.h>
#include <time.h>
#include <unistd.h>

namespace {

char current_folder[] = ".";

// Leaves one, if the path has nothing else.
void drop_final_slashes(char* path) {
    for (size_t length = strlen(path); length > 1 && path[length - 1] == '/'; --length)
        path[length - 1] = '\0';
}

// Years are counted from March, so that a leap day comes last.
time_t days_since_1970(time_t year, int month, int day) {
    constexpr int days_from_year_0 = 719'468;
    constexpr int days_in_400_years = 146'097;
    time_t months = year * 12 + month - 2;
    time_t eras = (months >= 0 ? months : months - 4799) / 4800;
    int years = int(months - eras * 4800) / 12, since_march = int(months - eras * 4800) % 12;
    return eras * days_in_400_years + years * 365 + years / 4 - years / 100 + (153 * since_march + 2) / 5 +
           day - 1 - days_from_year_0;
}

} // namespace

ssize_t getline(char** line, size_t* size, FILE* stream) { return __getline(line, size, stream); }

ssize_t getdelim(char** line, size_t* size, int end, FILE* stream) {
    return __getdelim(line, size, end, stream);
}

char* basename(char* path) {
    if (!path || !*path)
        return current_folder;
    drop_final_slashes(path);
    char* slash = strrchr(path, '/');
    return slash && slash[1] ? slash + 1 : path;
}

char* dirname(char* path) {
    if (!path)
        return current_folder;
    drop_final_slashes(path);
    char* slash = strrchr(path, '/');
    if (!slash)
        return current_folder;
    slash[1] = '\0';
    drop_final_slashes(path);
    return path;
}

time_t timegm(tm* date) {
    time_t days = days_since_1970(date->tm_year + time_t{1900}, date->tm_mon, date->tm_mday);
    time_t time = ((days * 24 + date->tm_hour) * 60 + date->tm_min) * 60 + date->tm_sec;
    gmtime_r(&time, date);
    return time;
}

int ftime(timeb* time) {
    timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    *time = {now.tv_sec, static_cast<unsigned short>(now.tv_nsec / 1'000'000), 0, 0};
    return 0;
}

char* secure_getenv(const char* name) { return getenv(name); }
char* get_current_dir_name() { return getcwd(nullptr, 0); }
