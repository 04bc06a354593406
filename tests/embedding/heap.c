// The freestanding library: its heap, the estimate of that heap, and the panic hook.
#include "check.h"

// All that pm_heap_estimate promises, for a random map.
static pm_status round_trip(uint64_t prime, size_t degree, uint64_t seed) {
    pm_map *planted = NULL, *map = NULL;
    pm_curve *curve = NULL, *read = NULL;
    pm_string *text = NULL;
    pm_reconstruction *found = NULL;
    bool generic = false, branches = true;
    pm_status status = pm_map_random(prime, degree, seed, &planted);
    if (status == PM_OK) status = pm_map_is_generic(planted, NULL, &generic);
    if (status == PM_OK && generic) {
        status = pm_map_branch(planted, NULL, &curve);
        if (status == PM_OK) status = pm_curve_print(curve, &text);
        if (status == PM_OK) {
            status = pm_curve_parse(prime, pm_string_data(text), PM_NUL_TERMINATED, NULL, &read);
        }
        if (status == PM_OK) status = pm_curve_reconstruct(read, NULL, &found);
        if (status == PM_OK) status = pm_reconstruction_map(found, 0, &map);
        if (status == PM_OK) status = pm_map_verify(map, curve, NULL, &branches);
    }
    pm_map_free(map);
    pm_reconstruction_free(found);
    pm_curve_free(read);
    pm_string_free(text);
    pm_curve_free(curve);
    pm_map_free(planted);
    CHECK(branches && pm_heap_used() == 0);
    return status;
}

static char memory[16 << 20];

static void init_checks_its_arguments(void) {
    pm_map *map = NULL;
    CHECK(pm_map_random(101, 2, 0, &map) == PM_OUT_OF_MEMORY);
    CHECK_FAILS(pm_heap_init(NULL, 4096), PM_NULL_POINTER, "`buffer`");
    CHECK_FAILS(pm_heap_init(memory, 3), PM_INVALID_INPUT, "too few");
    CHECK_FAILS(pm_heap_init(memory, SIZE_MAX), PM_INVALID_INPUT, "length");
    CHECK_OK(pm_heap_init(memory + 1, 4096));
    CHECK_OK(pm_map_random(101, 2, 0, &map));
    CHECK(0 < pm_heap_used() && pm_heap_used() <= pm_heap_peak());
    CHECK_FAILS(pm_heap_init(memory, 4096), PM_INVALID_INPUT, "in use");
    pm_map_free(map);
    pm_heap_reset_peak();
    CHECK(pm_heap_used() == 0 && pm_heap_peak() == 0);
    pm_panic_set_hook(NULL);
}

// The estimate leaves a fifth of the peak to spare, and is at most four times the peak.
static void the_estimate_suffices(size_t degree, uint64_t seeds) {
    const uint64_t primes[] = {101, 251, 32003, 4294967291u, UINT64_C(9223372036854775783)};
    size_t estimate = 0, peak = 0;
    for (size_t i = 0; i < sizeof primes / sizeof *primes; i++) {
        CHECK_OK(pm_heap_estimate(primes[i], degree, &estimate));
        CHECK(estimate <= sizeof memory);
        CHECK_OK(pm_heap_init(memory, estimate));
        for (uint64_t seed = 0; seed < seeds; seed++) CHECK_OK(round_trip(primes[i], degree, seed));
        if (pm_heap_peak() > peak) peak = pm_heap_peak();
    }
    printf("d = %zu: peak %zu KiB, estimate %zu KiB\n", degree, peak / 1024, estimate / 1024);
    CHECK(peak + peak / 5 <= estimate && estimate <= 4 * peak);
}

static void the_peak_suffices_and_less_fails_cleanly(void) {
    CHECK_OK(pm_heap_init(memory, sizeof memory));
    CHECK_OK(round_trip(32003, 3, 1));
    const size_t peak = pm_heap_peak();
    CHECK_OK(pm_heap_init(memory, peak));
    CHECK_OK(round_trip(32003, 3, 1));
    for (size_t size = 64; size < peak / 2; size += size / 8) {
        CHECK_OK(pm_heap_init(memory, size));
        CHECK(round_trip(32003, 3, 1) == PM_OUT_OF_MEMORY);
    }
}

// Some results outlive many later calls, which would break up a heap that did not coalesce.
static void ten_thousand_reconstructions_share_one_heap(void) {
    enum { CURVES = 20, KEPT = 7 };
    pm_curve *curves[CURVES];
    pm_reconstruction *kept[KEPT] = {NULL};
    size_t estimate = 0;
    CHECK_OK(pm_heap_estimate(32003, 3, &estimate));
    CHECK_OK(pm_heap_init(memory, estimate));
    for (size_t i = 0; i < CURVES; i++) {
        pm_map *map = NULL;
        CHECK_OK(pm_map_random(32003, i % 10 == 0 ? 3 : 2, i, &map));
        CHECK_OK(pm_map_branch(map, NULL, &curves[i]));
        pm_map_free(map);
    }
    for (size_t call = 0; call < 10000; call++) {
        pm_reconstruction **slot = &kept[call * call / 3 % KEPT];
        pm_reconstruction_free(*slot);
        CHECK_OK(pm_curve_reconstruct(curves[call % CURVES], NULL, slot));
    }
    for (size_t i = 0; i < KEPT; i++) pm_reconstruction_free(kept[i]);
    for (size_t i = 0; i < CURVES; i++) pm_curve_free(curves[i]);
    CHECK(pm_heap_used() == 0);
    printf("10000 reconstructions: peak %zu KiB\n", pm_heap_peak() / 1024);
}

int main(void) {
    init_checks_its_arguments();
    the_estimate_suffices(2, 50);
    the_estimate_suffices(3, 20);
    the_estimate_suffices(4, 3);
    the_estimate_suffices(5, 1);
    the_peak_suffices_and_less_fails_cleanly();
    ten_thousand_reconstructions_share_one_heap();
    return 0;
}
