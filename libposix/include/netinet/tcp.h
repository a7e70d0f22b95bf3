/* The options of TCP. See <sys/socket.h>. */
#ifndef _THARSIS_NETINET_TCP_H
#define _THARSIS_NETINET_TCP_H

#include <sys/socket.h>

#define SOL_TCP 6
#define TCP_NODELAY 1
#define TCP_MAXSEG 2
#define TCP_CORK 3

#endif
