// Every function over the rationals that takes options, under memory limits and cancellation.
#include "sweep.h"

static pm_status reconstruct(const pm_options *options, void *curve) {
    pm_rational_reconstruction *found = NULL;
    pm_status status = pm_rational_curve_reconstruct(curve, options, &found);
    pm_rational_reconstruction_free(found);
    return status;
}

static pm_status obstruction(const pm_options *options, void *curve) {
    uint64_t primes[2];
    size_t count;
    return pm_rational_curve_obstruction(curve, options, primes, 2, &count);
}

static pm_status examine(const pm_options *options, void *map) {
    pm_rational_curve *curve = NULL;
    bool answer;
    pm_status status = pm_rational_map_branch(map, options, &curve);
    if (status == PM_OK) status = pm_rational_map_is_generic(map, options, &answer);
    if (status == PM_OK) status = pm_rational_map_verify(map, curve, options, &answer);
    pm_rational_curve_free(curve);
    return status;
}

static void sweep_curve(const char *name, sweep_work work, size_t most) {
    char *text = read_case(name);
    pm_rational_curve *curve = NULL;
    CHECK_OK(pm_rational_curve_parse(text, PM_NUL_TERMINATED, NULL, &curve));
    sweep_memory_limits(name, work, curve);
    sweep_cancellations(name, work, curve, most);
    pm_rational_curve_free(curve);
    free(text);
}

int main(void) {
    sweep_curve("rational/d2_b9_1.curve", reconstruct, 24);
    sweep_curve("rational/d3_b9_1.curve", reconstruct, 24);
    sweep_curve("no-map/smooth-6.curve", reconstruct, SWEEP_ALL);
    sweep_curve("no-rational-map/d3_nonsplit_2_7.curve", obstruction, 8);

    pm_rational_map *map = NULL;
    CHECK_OK(pm_rational_map_parse("s^2+t*u, t^2+s*u, u^2+s*t", PM_NUL_TERMINATED, NULL, &map));
    sweep_memory_limits("branch", examine, map);
    sweep_cancellations("branch", examine, map, SWEEP_ALL);
    pm_rational_map_free(map);
    return 0;
}
