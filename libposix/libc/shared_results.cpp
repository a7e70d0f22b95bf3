// Calls that keep something in a hidden variable. newlib gives each thread its own, which would hide a bug
// that the program has on Linux, and that courses teach. So here, as there, the process has one.
#include <string.h>
#include <time.h>

namespace {

tm broken_down_time;

} // namespace

char* strtok(char* text, const char* separators) {
    static char* rest;
    return strtok_r(text, separators, &rest);
}

tm* gmtime(const time_t* time) { return gmtime_r(time, &broken_down_time); }
tm* localtime(const time_t* time) { return localtime_r(time, &broken_down_time); }

char* asctime(const tm* time) {
    static char text[sizeof "Wed Jan -2147483648 -2147483648:-2147483648:-2147483648 -2147483648\n"];
    return asctime_r(time, text);
}

char* ctime(const time_t* time) { return asctime(localtime(time)); }
