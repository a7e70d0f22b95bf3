/* The multilevel feedback queue, for programs. kernel/feedback_queue.h has its levels. */
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

/* Calls `body` under the policy, and then gives the caller its own priority back. `body` has to return: the
 * thread must not end inside it. The result is 0, or EINVAL if the caller's policy is not SCHED_FIFO. */
int run_in_feedback_queue(void (*body)(void*), void* argument);

#ifdef __cplusplus
}
#endif
