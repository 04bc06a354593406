// Eight threads with different primes give the results of one, and each has its own last error.
// Against a freestanding build they share one heap.
#include "check.h"

#include <pthread.h>

enum { THREADS = 8, ROUNDS = 3, COEFFICIENTS = 30 };

static const uint64_t primes[THREADS] = {
    251, 32003, 65521, 65537, 1073741827, 2147483647, 4294967291u, UINT64_C(4611686018427387847)};

typedef struct job {
    size_t index;
    uint64_t maps[ROUNDS][COEFFICIENTS];
} job;

static pm_curve *shared_curve;

static void solve(const pm_curve *curve, const pm_options *options, uint64_t *coefficients) {
    pm_reconstruction *found = NULL;
    pm_map *map = NULL;
    CHECK_OK(pm_curve_reconstruct(curve, options, &found));
    CHECK_OK(pm_reconstruction_map(found, 0, &map));
    CHECK_OK(pm_map_coefficients(map, coefficients, COEFFICIENTS));
    pm_map_free(map);
    pm_reconstruction_free(found);
}

static pm_curve *random_curve(uint64_t prime, uint64_t seed) {
    pm_map *map = NULL;
    pm_curve *curve = NULL;
    CHECK_OK(pm_map_random(prime, 3, seed, &map));
    CHECK_OK(pm_map_branch(map, NULL, &curve));
    pm_map_free(map);
    return curve;
}

static void *work(void *data) {
    job *mine = data;
    pm_options options;
    CHECK_OK(pm_options_init(&options, sizeof options));
    options.seed = mine->index;
#if !defined(PM_FREESTANDING)
    // Enough for this thread, but not for all of them together.
    CHECK_OK(pm_heap_estimate(primes[mine->index], 3, &options.memory_limit));
    char composite[8];
    pm_map *none = NULL;
    snprintf(composite, sizeof composite, "%zu", 1000 + 2 * mine->index);
    CHECK(pm_map_random(1000 + 2 * mine->index, 3, 0, &none) == PM_INVALID_MODULUS);
#endif
    solve(shared_curve, &options, mine->maps[0]);
    for (size_t round = 1; round < ROUNDS; round++) {
        pm_curve *curve = random_curve(primes[mine->index], round);
        solve(curve, &options, mine->maps[round]);
        pm_curve_free(curve);
    }
#if !defined(PM_FREESTANDING)
    CHECK(strstr(pm_last_error_message(), composite) != NULL);
#endif
    return NULL;
}

int main(void) {
#if defined(PM_FREESTANDING)
    static char heap[THREADS * 512 * 1024];
    CHECK_OK(pm_heap_init(heap, sizeof heap));
#endif
    static job together[THREADS], alone[THREADS];
    pthread_t threads[THREADS];
    shared_curve = random_curve(32003, 0);
    for (size_t i = 0; i < THREADS; i++) {
        together[i].index = alone[i].index = i;
        CHECK(pthread_create(&threads[i], NULL, work, &together[i]) == 0);
    }
    for (size_t i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
    for (size_t i = 0; i < THREADS; i++) work(&alone[i]);
    CHECK(memcmp(together, alone, sizeof alone) == 0);
    pm_curve_free(shared_curve);
    return 0;
}
