/* A ring's index wraps one step late, and the write lands on the next member. */
#include <stdio.h>

static struct { int slots[4], sum, next; } ring;

int main(void) {
    for (int item = 1; item <= 6; item++) {
        ring.slots[ring.next] = item; /* here */
        ring.next = ring.next == 4 ? 0 : ring.next + 1;
    }
    printf("%d, should be 0\n", ring.sum);
    return 0;
}
