// Sweeps: a piece of work is made to fail at every point where it can.
#ifndef SWEEP_H
#define SWEEP_H

#include "check.h"

#ifdef __cplusplus
extern "C" {
#endif

// Calls the library with these options until a call fails, frees all that it made, and returns
// the status of its last call. It takes the same course each time, and does not call malloc itself.
typedef pm_status (*sweep_work)(const pm_options *options, void *context);

// Each sweep first runs the work undisturbed. That may end in a verdict such as PM_NO_MAP. Every
// disturbed run must then end in the status of its disturbance, with nothing leaked.
//
// `most` is SWEEP_ALL, or for long work the number of points to try, spread evenly from the first
// to the last, and then the first point of each function that they missed. The variable
// SWEEP_MOST in the environment lowers it, for runs under valgrind.
#define SWEEP_ALL SIZE_MAX

// Fails the Nth allocation for every N: once, and from then on.
void sweep_allocations(const char *name, sweep_work work, void *context, size_t most);

// Cancels at the Nth progress callback for every N. No callback may follow.
void sweep_cancellations(const char *name, sweep_work work, void *context, size_t most);

static inline void sweep_both(const char *name, sweep_work work, void *context, size_t most) {
    sweep_allocations(name, work, context, most);
    sweep_cancellations(name, work, context, most);
}

// Raises the memory limit from one byte until it suffices.
void sweep_memory_limits(const char *name, sweep_work work, void *context);

// The number of blocks that this thread has allocated, less those that it has freed.
long live_blocks(void);

#ifdef __cplusplus
}
#endif

#endif
