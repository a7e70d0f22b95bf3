/* The machine, as Linux describes it. It has one CPU. */
#ifndef _THARSIS_SYS_SYSINFO_H
#define _THARSIS_SYS_SYSINFO_H

#include <sys/cdefs.h>

struct sysinfo {
    long uptime;
    unsigned long loads[3]; /* not measured, and so zero */
    unsigned long totalram, freeram, sharedram, bufferram;
    unsigned long totalswap, freeswap;
    unsigned short procs; /* threads */
    unsigned long totalhigh, freehigh;
    unsigned mem_unit;
};

__BEGIN_DECLS
int sysinfo(struct sysinfo*);
int get_nprocs(void);
int get_nprocs_conf(void);
long get_phys_pages(void);
long get_avphys_pages(void);
__END_DECLS

#endif
