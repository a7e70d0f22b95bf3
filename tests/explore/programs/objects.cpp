// The C++ library's objects, whose work is not all in its headers. The first argument chooses a case.
#include <atomic>
#include <cassert>
#include <cstring>
#include <list>
#include <mutex>
#include <sstream>
#include <string>
#include <thread>
#if __cplusplus >= 202002L
#include <latch>
#include <semaphore>
#endif

#define CASE(name) if (std::strcmp(arguments[1], #name) == 0)

namespace {

template <class First, class Second> void both(First first, Second second) {
    std::thread one(first), other(second);
    one.join();
    other.join();
}

template <class Work> void twice(Work work) { both(work, work); }

std::mutex mutex;
std::list<int> numbers;
std::string text;
std::stringstream stream;

} // namespace

int main(int /* count */, char** arguments) {
    CASE(wrong_list_is_tested_outside_its_lock) {
        twice([] {
            if (numbers.empty()) {
                std::lock_guard<std::mutex> lock(mutex);
                numbers.push_back(1);
            }
        });
        assert(numbers.size() == 1);
    }
    CASE(wrong_string_is_shared) {
        twice([] { text += 'x'; });
        assert(text.size() == 2);
    }
    CASE(wrong_stream_is_shared) {
        twice([] { stream << 1 << "st"; });
        assert(stream.str() == "1st1st");
    }
    CASE(right_loop_whose_progress_is_in_a_stream) {
        stream.str(std::string(3000, 'x'));
        while (stream.get() != EOF)
            continue;
    }
#if __cplusplus >= 202002L
    CASE(right_atomic_wait_misses_no_change) {
        std::atomic<int> flag = 0;
        both([&] { flag.wait(0); }, [&] { flag = 1, flag.notify_one(); });
    }
    CASE(right_latch_lets_both_through) {
        std::latch latch(2);
        twice([&] { latch.arrive_and_wait(); });
    }
    CASE(right_semaphore_is_a_lock) {
        std::binary_semaphore unit(1);
        twice([&] { unit.acquire(), text += 'x', unit.release(); });
        assert(text.size() == 2 && unit.try_acquire_for(std::chrono::hours::max()));
        assert(!unit.try_acquire() && !unit.try_acquire_for(std::chrono::duration<double>(0.5)));
        assert(!unit.try_acquire_until(std::chrono::system_clock::now() + std::chrono::seconds(1)));
    }
#endif
}
