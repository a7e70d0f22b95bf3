/* The order of a number's bytes. On x86 the lowest comes first. */
#ifndef _THARSIS_ENDIAN_H
#define _THARSIS_ENDIAN_H

#include <machine/endian.h>

#define __LITTLE_ENDIAN _LITTLE_ENDIAN
#define __BIG_ENDIAN _BIG_ENDIAN
#define __BYTE_ORDER _BYTE_ORDER

#ifndef htobe16
#define htobe16(number) __builtin_bswap16(number)
#define be16toh(number) __builtin_bswap16(number)
#define htole16(number) ((__uint16_t)(number))
#define le16toh(number) ((__uint16_t)(number))
#define htobe32(number) __builtin_bswap32(number)
#define be32toh(number) __builtin_bswap32(number)
#define htole32(number) ((__uint32_t)(number))
#define le32toh(number) ((__uint32_t)(number))
#define htobe64(number) __builtin_bswap64(number)
#define be64toh(number) __builtin_bswap64(number)
#define htole64(number) ((__uint64_t)(number))
#define le64toh(number) ((__uint64_t)(number))
#endif

#endif
