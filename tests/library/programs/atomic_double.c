/* C11 6.5.16.2: compound assignment on an _Atomic double. On Linux it needs -latomic. */
#include <stdatomic.h>
#include <stdio.h>
_Atomic double total;
struct pair {
    long long a, b;
};
_Atomic struct pair both;
int main(void) {
    total += 1.5;
    atomic_store(&both, ((struct pair){1, 2}));
    struct pair seen = atomic_exchange(&both, ((struct pair){3, 4}));
    if (atomic_compare_exchange_strong(&both, &seen, seen) || seen.a != 3 ||
        !atomic_compare_exchange_strong(&both, &seen, ((struct pair){5, 2})))
        return 1;
    if (total == 1.5 && atomic_load(&both).b == 2)
        puts("ok");
}
