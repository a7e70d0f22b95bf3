/* System V's IPC is not here. A course's header may still wrap its calls: only one that is used fails to
 * link. */
#ifndef _THARSIS_SYS_IPC_H
#define _THARSIS_SYS_IPC_H

#include <sys/cdefs.h>
#include <sys/types.h>

struct ipc_perm {
    uid_t uid, cuid;
    gid_t gid, cgid;
    mode_t mode;
};

#define IPC_PRIVATE ((key_t)0)
#define IPC_CREAT 01000
#define IPC_EXCL 02000
#define IPC_NOWAIT 04000
#define IPC_RMID 0
#define IPC_SET 1
#define IPC_STAT 2

__BEGIN_DECLS
key_t ftok(const char*, int);
__END_DECLS

#endif
