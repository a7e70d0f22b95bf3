// What printf and scanf do to the memory that their arguments point to. C17, sections 7.21.6.1 and 7.21.6.2.
#include <wchar.h>

#include "tools/runtime/library/effects.h"

namespace observe::library {
namespace {

enum class Length : uint8_t { none, hh, h, l, ll, L };

bool is_one_of(char letter, const char* letters) {
    while (*letters && *letters != letter)
        ++letters;
    return *letters;
}

// Reads a format from left to right, and takes the arguments that it calls for.
class Format {
public:
    Format(const Call& call, unsigned number)
        : next_(reinterpret_cast<const char*>(call.argument(number))),
          argument_(reinterpret_cast<const uintptr_t*>(call.argument(number + 1))) {}

    // Goes to just after the next `%`, if there is one.
    bool find_conversion() {
        while (*next_ && *next_ != '%')
            ++next_;
        return accept("%");
    }

    bool accept(const char* letters) {
        bool found = is_one_of(*next_, letters);
        next_ += found;
        return found;
    }

    size_t number() {
        size_t value = 0;
        while (*next_ >= '0' && *next_ <= '9')
            value = value * 10 + (*next_++ - '0');
        return value;
    }

    Length length() {
        if (accept("h"))
            return accept("h") ? Length::hh : Length::h;
        if (accept("l"))
            return accept("l") ? Length::ll : Length::l;
        accept("zt"); // as large as an int
        return accept("jq") ? Length::ll : accept("L") ? Length::L : Length::none;
    }

    char letter() { return *next_ ? *next_++ : '\0'; }

    // The rest of `%[...]`, in which a `]` that comes first is one of the characters.
    void skip_set() {
        accept("^");
        accept("]");
        while (*next_ && *next_++ != ']') {
        }
    }

    uintptr_t take(size_t size = sizeof(uintptr_t)) {
        uintptr_t value = *argument_;
        argument_ += size / sizeof(uintptr_t);
        return value;
    }

private:
    const char* next_;
    const uintptr_t* argument_;
};

size_t size_of_integer(Length length) {
    constexpr uint8_t sizes[] = {sizeof(int),  sizeof(char),      sizeof(short),
                                 sizeof(long), sizeof(long long), sizeof(long long)};
    return sizes[unsigned(length)];
}

size_t size_of_wide_text(uintptr_t start) {
    return (wcslen(reinterpret_cast<const wchar_t*>(start)) + 1) * sizeof(wchar_t);
}

} // namespace

// Both stop at what they do not know, such as the numbered argument of `%2$s`: the rest is then not checked.
void follow_print_format(const Call& call, unsigned number) {
    Format format(call, number);
    while (call.argument(number) && format.find_conversion()) {
        while (format.accept("-+ #0'")) {
        }
        format.accept("*") ? format.take() : format.number();
        int precision = !format.accept(".")  ? -1
                        : format.accept("*") ? int(format.take())
                                             : int(format.number());
        Length length = format.length();
        char letter = format.letter();
        if (letter == 's') {
            uintptr_t start = format.take();
            if (start && length != Length::l)
                call.reads(start, size_of_text(start, precision < 0 ? SIZE_MAX : precision));
        } else if (letter == 'n') {
            call.writes(format.take(), size_of_integer(length));
        } else if (is_one_of(letter, "diouxXcp")) {
            format.take(length >= Length::ll ? sizeof(long long) : sizeof(int));
        } else if (is_one_of(letter, "aAeEfFgG")) {
            format.take(length == Length::L ? sizeof(long double) : sizeof(double));
        } else if (!is_one_of(letter, "%m")) {
            return;
        }
    }
}

// It comes after the call, whose result is the number of conversions that stored something.
void follow_scan_format(const Call& call, unsigned number) {
    Format format(call, number);
    for (int stored = 0; stored < int(call.result) && format.find_conversion();) {
        bool skipped = format.accept("*");
        size_t width = format.number();
        bool allocates = format.accept("m");
        Length length = format.length();
        char letter = format.letter();
        if (letter == '[')
            format.skip_set();
        if (skipped || letter == '%')
            continue;
        uintptr_t start = format.take();
        if (allocates || letter == 'p')
            call.writes(start, sizeof(void*));
        else if (letter == 'c')
            call.writes(start, (width ? width : 1) * (length == Length::l ? sizeof(wchar_t) : 1));
        else if (is_one_of(letter, "s["))
            call.writes(start, length == Length::l ? size_of_wide_text(start) : size_of_text(start));
        else if (is_one_of(letter, "diouxXn"))
            call.writes(start, size_of_integer(length));
        else if (is_one_of(letter, "aAeEfFgG"))
            call.writes(start, length == Length::L   ? sizeof(long double)
                               : length == Length::l ? sizeof(double)
                                                     : sizeof(float));
        else
            return;
        stored += letter != 'n';
    }
}

} // namespace observe::library
