// C++'s file streams and <filesystem>. It prints `ok`, on Linux too, in an empty folder.
#include <cassert>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <string>

namespace fs = std::filesystem;

int main() {
    fs::create_directories("results/today");
    {
        std::ofstream out("results/today/squares");
        for (long number = 0; number < 5000; ++number)
            out << number << ' ' << number * number << '\n';
    }
    std::ofstream("results/today/squares", std::ios::app) << "end\n";
    std::fstream file("results/today/squares");
    long number = 0, square = 0, lines = 0;
    while (file >> number >> square)
        lines += square == number * number;
    std::string word;
    file.clear();
    assert(lines == 5000 && std::getline(file, word) && word == "end");
    assert(fs::file_size("results/today/squares") ==
           static_cast<size_t>(file.seekg(0, std::ios::end).tellg()));
    assert(!std::ifstream("absent") && fs::directory_iterator("results")->path() == "results/today");
    assert(fs::remove_all("results") == 3);
    std::cout << "ok" << std::endl;
}
