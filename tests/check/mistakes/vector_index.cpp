// reserve makes room in a vector, but no elements.
#include <vector>

int main() {
    std::vector<int> squares;
    squares.reserve(4);
    for (int i = 0; i < 4; i++)
        squares[i] = i * i; /* here */
}
