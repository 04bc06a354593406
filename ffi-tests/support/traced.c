#include "traced.h"

#include <stdio.h>
#include <stdlib.h>

__thread traced *current_function;

void record(fact seen) {
    if (current_function != NULL) __atomic_store_n(&current_function->facts[seen], true, __ATOMIC_RELAXED);
}

// A line for each function and fact, into the file that TRACED_FACTS names.
__attribute__((destructor)) static void save_facts(void) {
    static const char *const words[FACT_COUNT] = {"succeeded", "allocated", "refused-memory", "cancelled"};
    const char *path = getenv("TRACED_FACTS");
    FILE *file = path != NULL ? fopen(path, "w") : NULL;
    if (file == NULL) return;
    for (const traced *function = traced_functions; function->name != NULL; function++) {
        for (size_t i = 0; i < FACT_COUNT; i++) {
            if (function->facts[i]) fprintf(file, "%s %s\n", function->name, words[i]);
        }
    }
    fclose(file);
}
