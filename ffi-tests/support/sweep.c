// The sweeps, and the allocator that they steer. The linker's --wrap sends the library's calls of
// malloc here, which leaves valgrind and the sanitizers in charge of the real one.
#include "../sweep.h"
#include "traced.h"

#include <errno.h>

// Allocations count from 1. Those from `first_failure` to `last_failure` fail.
static __thread size_t allocations, first_failure, last_failure;
static __thread long live;
// Whether this is the undisturbed run of a sweep.
static __thread bool surveying;

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
int __real_posix_memalign(void **block, size_t alignment, size_t size);
void __real_free(void *block);

static bool refused(void) {
    allocations++;
    record(allocations == first_failure ? REFUSED_MEMORY : ALLOCATED);
    if (surveying && current_function != NULL && current_function->first_allocation == 0) {
        current_function->first_allocation = allocations;
    }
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
    run->callbacks++;
    if (surveying && current_function->first_callback == 0) current_function->first_callback = run->callbacks;
    if (run->callbacks == run->cancel_at) record(CANCELLED);
    return run->callbacks == run->cancel_at;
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
    for (traced *function = traced_functions; function->name != NULL; function++) {
        function->first_allocation = function->first_callback = 0;
    }
    surveying = true;
    const trial run = attempt(name, work, context, (trial){0});
    surveying = false;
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

// Whether a sweep has yet to disturb a function that it could disturb at `first_point`.
static bool is_missed(const traced *function, fact disturbance, size_t first_point) {
    return first_point > 0 && !function->facts[disturbance] && getenv("SWEEP_MOST") == NULL;
}

static void fail_allocation(const char *name, sweep_work work, void *context, size_t n) {
    const size_t ends[] = {n, SIZE_MAX};
    for (size_t i = 0; i < 2; i++) {
        const trial run = attempt(name, work, context, (trial){.first_failure = n, .last_failure = ends[i]});
        require(run.status == PM_OUT_OF_MEMORY, "a failed allocation was lost", name, &run);
    }
}

void sweep_allocations(const char *name, sweep_work work, void *context, size_t most) {
    const trial whole = undisturbed(name, work, context);
    const size_t tries = points_to_try(whole.allocations, most);
    require(tries > 0, "there is no allocation to fail", name, &whole);
    for (size_t k = 0; k < tries; k++) fail_allocation(name, work, context, point(k, tries, whole.allocations));
    for (const traced *function = traced_functions; function->name != NULL; function++) {
        const size_t n = function->first_allocation;
        if (is_missed(function, REFUSED_MEMORY, n)) fail_allocation(name, work, context, n);
    }
    printf("%s: failed %zu of %zu allocations\n", name, tries, whole.allocations);
}

static void cancel_at(const char *name, sweep_work work, void *context, size_t n) {
    const trial run = attempt(name, work, context, (trial){.cancel_at = n});
    require(run.status == PM_CANCELLED, "a cancellation was lost", name, &run);
    require(run.callbacks == n, "it went on after a cancellation", name, &run);
}

void sweep_cancellations(const char *name, sweep_work work, void *context, size_t most) {
    const trial whole = undisturbed(name, work, context);
    const size_t tries = points_to_try(whole.callbacks, most);
    require(tries > 0, "there is no callback to cancel at", name, &whole);
    for (size_t k = 0; k < tries; k++) cancel_at(name, work, context, point(k, tries, whole.callbacks));
    for (const traced *function = traced_functions; function->name != NULL; function++) {
        const size_t n = function->first_callback;
        if (is_missed(function, CANCELLED, n)) cancel_at(name, work, context, n);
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
