/* newlib's <sys/types.h>, without the macro that would rename a program's `quad`. */
#ifndef _THARSIS_SYS_TYPES_H
#define _THARSIS_SYS_TYPES_H

#pragma push_macro("quad")
#undef quad
#include_next <sys/types.h>
#pragma pop_macro("quad")

#endif
