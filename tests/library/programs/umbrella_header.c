/* A course-wide header includes directory and network headers that this program never uses. */
#include <arpa/inet.h>
#include <dirent.h>
#include <netdb.h>
#include <netinet/in.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/wait.h>
static void* twice(void* p) {
    *(int*)p *= 2;
    return NULL;
}
int main(void) {
    int n = 21;
    pthread_t t;
    if (pthread_create(&t, NULL, twice, &n) || pthread_join(t, NULL) || n != 42)
        return 1;
    puts("ok");
    return 0;
}
