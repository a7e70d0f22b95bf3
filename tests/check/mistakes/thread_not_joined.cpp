// A std::thread goes out of scope without join or detach.
#include <cstdio>
#include <thread>

static void download(int part) { std::printf("part %d\n", part); }

static void start() {
    std::thread helper(download, 1); /* here */
    download(2);
}

int main() {
    start();
    std::puts("finished");
}
