// What each function of the library was seen to do. The test harness writes a wrapper for every
// function that returns a status, and coverage.rs judges what all programs have recorded.
#ifndef TRACED_H
#define TRACED_H

#include <planarmap.h>

typedef enum fact { SUCCEEDED, ALLOCATED, REFUSED_MEMORY, CANCELLED, FACT_COUNT } fact;

typedef struct traced {
    const char *name;
    bool facts[FACT_COUNT];
    // In the last undisturbed run of a sweep, the numbers of its first allocation and callback.
    size_t first_allocation, first_callback;
} traced;

// The last has no name.
extern traced traced_functions[];

// The function that this thread is in, or NULL.
extern __thread traced *current_function;

// Records a fact about the current function, if there is one.
void record(fact seen);

#endif
