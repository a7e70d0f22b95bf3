/* The addresses of network interfaces. See <sys/socket.h>. */
#ifndef _THARSIS_IFADDRS_H
#define _THARSIS_IFADDRS_H

#include <sys/socket.h>

struct ifaddrs {
    struct ifaddrs* ifa_next;
    char* ifa_name;
    unsigned ifa_flags;
    struct sockaddr *ifa_addr, *ifa_netmask, *ifa_broadaddr;
    void* ifa_data;
};

__BEGIN_DECLS
int getifaddrs(struct ifaddrs**);
void freeifaddrs(struct ifaddrs*);
__END_DECLS

#endif
