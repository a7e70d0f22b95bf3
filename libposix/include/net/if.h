/* Network interfaces. See <sys/socket.h>. */
#ifndef _THARSIS_NET_IF_H
#define _THARSIS_NET_IF_H

#include <sys/socket.h>

#define IF_NAMESIZE 16
#define IFNAMSIZ IF_NAMESIZE

#define IFF_UP 0x1
#define IFF_BROADCAST 0x2
#define IFF_LOOPBACK 0x8
#define IFF_RUNNING 0x40

__BEGIN_DECLS
unsigned if_nametoindex(const char*);
__END_DECLS

#endif
