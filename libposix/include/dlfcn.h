/* An image is linked whole, so these calls do not link. A course's header may still wrap them. */
#ifndef _THARSIS_DLFCN_H
#define _THARSIS_DLFCN_H

#include <sys/cdefs.h>

#define RTLD_LOCAL 0
#define RTLD_LAZY 0x1
#define RTLD_NOW 0x2
#define RTLD_GLOBAL 0x100
#define RTLD_DEFAULT ((void*)0)
#define RTLD_NEXT ((void*)-1)

__BEGIN_DECLS
void* dlopen(const char*, int);
void* dlsym(void*, const char*);
int dlclose(void*);
char* dlerror(void);
__END_DECLS

#endif
