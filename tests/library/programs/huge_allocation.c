/* C11 7.22.3: a request that cannot be met gives a null pointer. */
#include <stdio.h>
#include <stdlib.h>
int main(void) {
    volatile size_t count = 0x10001, most = -4096;
    void* volatile zeroed = calloc(0x10000, count); /* 4 GiB + 64 KiB */
    void* volatile aligned = aligned_alloc(4096, most);
    printf("calloc %p, aligned_alloc %p\n", zeroed, aligned);
    if (sizeof(size_t) == 8 || (!zeroed && !aligned))
        puts("ok");
    free(zeroed);
    free(aligned);
}
