/* The integer types in which Linux's structures are written. */
#ifndef _THARSIS_LINUX_TYPES_H
#define _THARSIS_LINUX_TYPES_H

typedef signed char __s8;
typedef unsigned char __u8;
typedef short __s16;
typedef unsigned short __u16;
typedef int __s32;
typedef unsigned __u32;
__extension__ typedef long long __s64;
__extension__ typedef unsigned long long __u64;

#endif
