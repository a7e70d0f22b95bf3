/* A name is copied into a buffer that has no room for its terminator. */
#include <stdio.h>
#include <string.h>

static char name[6];

int main(void) {
    const char* volatile given = "worker";
    strcpy(name, given); /* here */
    puts(name);
    return 0;
}
