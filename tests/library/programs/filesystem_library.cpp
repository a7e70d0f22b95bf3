// <filesystem> makes, copies, lists and removes.
#include <filesystem>
#include <fstream>
#include <iostream>

namespace fs = std::filesystem;

int main() {
    fs::path top = fs::temp_directory_path() / "top";
    fs::create_directories(top / "below");
    std::ofstream(top / "first") << "hello";
    fs::copy_file(top / "first", top / "below/second");
    std::uintmax_t bytes = 0;
    for (const auto& entry : fs::recursive_directory_iterator(top))
        bytes += entry.is_regular_file() ? entry.file_size() : 0;
    std::cout << (bytes == 10 && fs::remove_all(top) == 4 && !fs::exists(top) ? "ok\n" : "wrong\n");
}
