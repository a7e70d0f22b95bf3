/* A number with its bytes in the opposite order. */
#ifndef _THARSIS_BYTESWAP_H
#define _THARSIS_BYTESWAP_H

#define bswap_16(number) __builtin_bswap16(number)
#define bswap_32(number) __builtin_bswap32(number)
#define bswap_64(number) __builtin_bswap64(number)

#endif
