// The date, from the PC's battery-backed MC146818 clock, which is taken to be in UTC.
#include "arch/x86/instructions.h"
#include "machine.h"

namespace {

constexpr uint16_t index_port = 0x70;
constexpr uint16_t data_port = 0x71;

enum Register : uint8_t {
    second = 0,
    minute = 2,
    hour = 4,
    day = 7,
    month = 8,
    year = 9,
    status_a = 10,
    status_b = 11
};

constexpr uint8_t update_in_progress = 1 << 7; // in status A
constexpr uint8_t binary_mode = 1 << 2;        // in status B; without it, each half of a byte is a digit

uint8_t read(Register index) {
    x86::out(index_port, index);
    return x86::in(data_port);
}

int number(Register index) {
    uint8_t value = read(index);
    return read(status_b) & binary_mode ? value : (value >> 4) * 10 + (value & 0xf);
}

// The clock has two digits of the year, so this is for 2000 to 2099, when every fourth year is a leap year.
int days_since_1970() {
    constexpr int days_until_2000 = 10'957;
    int years = number(year);
    int months = number(month) - 1;
    int days = days_until_2000 + years * 365 + (years + 3) / 4 + number(day) - 1;
    constexpr uint8_t month_lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30};
    for (int earlier = 0; earlier < months && earlier < 11; ++earlier)
        days += month_lengths[earlier];
    return days + (years % 4 == 0 && months >= 2);
}

} // namespace

int64_t machine::calendar_time() {
    // Once the flag is clear, the registers hold still for at least 244 microseconds.
    for (int tries = 0; tries < 1'000'000 && (read(status_a) & update_in_progress); ++tries) {
    }
    return int64_t{days_since_1970()} * 86'400 + (number(hour) * 3600 + number(minute) * 60 + number(second));
}
