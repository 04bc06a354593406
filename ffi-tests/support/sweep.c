// The sweeps, and the allocator that they steer. The linker's --wrap sends the library's calls of
// malloc here, which leaves valgrind and the sanitizers in charge of the real one.
#include "../sweep.h"

#include <errno.h>

// Allocations count from 1. Those from `first_failure` to `last_failure` fail.
static __thread size_t allocations, first_failure, last_failure;
static __thread long live;

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
int __real_posix_memalign(void **block, size_t alignment, size_t size);
void __real_free(void *block);

static bool refused(void) {
    allocations++;
    return first_failure <= allocations && allocations <= last_failure;
}

static void *counted(void *block) {
    live += block != NULL;
    return block;
}

void *__wrap_malloc(size_t size) { return refused() ? NULL : counted(__real_malloc(size)); }

void *__wrap_calloc(size_t count, size_t size) {
    return refused() ? NULL : counted(__real_calloc(count, size));
}

void *__wrap_realloc(void *block, size_t size) {
    if (block == NULL) return __wrap_malloc(size);
    return refused() ? NULL : __real_realloc(block, size);
}

int __wrap_posix_memalign(void **block, size_t alignment, size_t size) {
    int error = refused() ? ENOMEM : __real_posix_memalign(block, alignment, size);
    live += error == 0;
    return error;
}

void __wrap_free(void *block) {
    live -= block != NULL;
    __real_free(block);
}

long live_blocks(void) { return live; }

// One run of the work, and what disturbs it.
typedef struct trial {
    size_t first_failure, last_failure, cancel_at, memory_limit;
    size_t allocations, callbacks;
    pm_status status;
} trial;

static int32_t on_progress(void *data, pm_stage stage, size_t done, size_t total) {
    trial *run = data;
    CHECK(stage > 0 && (total == 0 || done <= total));
    return ++run->callbacks == run->cancel_at;
}

static void require(bool holds, const char *fault, const char *name, const trial *run) {
    if (holds) return;
    fprintf(stderr,
            "%s: %s\nfailed allocations %zu to %zu of %zu, cancelled at callback %zu of %zu, "
            "memory limit %zu\nstatus: %s\nlast error: %s\n",
            name, fault, run->first_failure, run->last_failure, run->allocations, run->cancel_at,
            run->callbacks, run->memory_limit, pm_status_message(run->status),
            pm_last_error_message());
    exit(1);
}

static trial attempt(const char *name, sweep_work work, void *context, trial run) {
    pm_options options;
    CHECK_OK(pm_options_init(&options, sizeof options));
    options.progress = on_progress;
    options.user_data = &run;
    options.memory_limit = run.memory_limit;
    const long before = live;
    allocations = 0;
    first_failure = run.first_failure;
    last_failure = run.last_failure;
    run.status = work(&options, context);
    run.allocations = allocations;
    first_failure = last_failure = 0;
    require(live == before, "memory leaked", name, &run);
    return run;
}

static trial undisturbed(const char *name, sweep_work work, void *context) {
    const trial run = attempt(name, work, context, (trial){0});
    require(run.status != PM_OUT_OF_MEMORY && run.status != PM_CANCELLED &&
                run.status != PM_INTERNAL && run.status != PM_NULL_POINTER,
            "it fails by itself", name, &run);
    return run;
}

static size_t points_to_try(size_t points, size_t most) {
    const char *setting = getenv("SWEEP_MOST");
    if (setting != NULL && strtoul(setting, NULL, 10) < most) most = strtoul(setting, NULL, 10);
    return points < most ? points : most;
}

// The k-th of `tries` numbers that are spread evenly from 1 to `points`.
static size_t point(size_t k, size_t tries, size_t points) {
    return tries == 1 ? points : 1 + (size_t)((uint64_t)k * (points - 1) / (tries - 1));
}

void sweep_allocations(const char *name, sweep_work work, void *context, size_t most) {
    const trial whole = undisturbed(name, work, context);
    const size_t tries = points_to_try(whole.allocations, most);
    require(tries > 0, "there is no allocation to fail", name, &whole);
    for (size_t k = 0; k < 2 * tries; k++) {
        const size_t n = point(k / 2, tries, whole.allocations);
        const trial plan = {.first_failure = n, .last_failure = k % 2 ? SIZE_MAX : n};
        const trial run = attempt(name, work, context, plan);
        require(run.status == PM_OUT_OF_MEMORY, "a failed allocation was lost", name, &run);
    }
    printf("%s: failed %zu of %zu allocations\n", name, tries, whole.allocations);
}

void sweep_cancellations(const char *name, sweep_work work, void *context, size_t most) {
    const trial whole = undisturbed(name, work, context);
    const size_t tries = points_to_try(whole.callbacks, most);
    require(tries > 0, "there is no callback to cancel at", name, &whole);
    for (size_t k = 0; k < tries; k++) {
        const trial plan = {.cancel_at = point(k, tries, whole.callbacks)};
        const trial run = attempt(name, work, context, plan);
        require(run.status == PM_CANCELLED, "a cancellation was lost", name, &run);
        require(run.callbacks == run.cancel_at, "it went on after a cancellation", name, &run);
    }
    printf("%s: cancelled at %zu of %zu callbacks\n", name, tries, whole.callbacks);
}

void sweep_memory_limits(const char *name, sweep_work work, void *context) {
    const trial whole = undisturbed(name, work, context);
    const size_t steps_to_double = points_to_try(8, SWEEP_ALL);
    trial run = attempt(name, work, context, (trial){.memory_limit = 1});
    require(run.status == PM_OUT_OF_MEMORY, "the memory limit was ignored", name, &run);
    while (run.status == PM_OUT_OF_MEMORY) {
        const size_t limit = run.memory_limit + run.memory_limit / steps_to_double + 8;
        require(limit < SIZE_MAX / 4, "no memory limit suffices", name, &run);
        run = attempt(name, work, context, (trial){.memory_limit = limit});
    }
    require(run.status == whole.status && run.allocations == whole.allocations,
            "the memory limit changed its course", name, &run);
    printf("%s: a limit of %zu bytes suffices\n", name, run.memory_limit);
}
