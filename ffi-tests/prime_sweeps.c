// Every prime-field function that allocates or reports progress, under each sweep.
#include "sweep.h"

enum { PRIME = 32003 };

// From the text of a curve to the text of its map.
static pm_status reconstruct(const pm_options *options, void *equation) {
    pm_curve *curve = NULL;
    pm_reconstruction *found = NULL;
    pm_map *map = NULL;
    pm_string *text = NULL;
    pm_status status = pm_curve_parse(PRIME, equation, PM_NUL_TERMINATED, NULL, &curve);
    if (status == PM_OK) status = pm_curve_reconstruct(curve, options, &found);
    if (status == PM_OK) status = pm_reconstruction_map(found, 0, &map);
    if (status == PM_OK) status = pm_map_print(map, &text);
    pm_string_free(text);
    pm_map_free(map);
    pm_reconstruction_free(found);
    pm_curve_free(curve);
    return status;
}

static pm_status trace(const pm_options *options, void *equation) {
    pm_curve *curve = NULL;
    pm_reconstruction *found = NULL;
    pm_status status = pm_curve_parse(PRIME, equation, PM_NUL_TERMINATED, NULL, &curve);
    if (status == PM_OK) status = pm_curve_reconstruct_by_traces(curve, options, &found);
    pm_reconstruction_free(found);
    pm_curve_free(curve);
    return status;
}

static pm_status examine(const pm_options *options, void *forms) {
    pm_map *map = NULL;
    pm_curve *curve = NULL;
    pm_string *text = NULL;
    bool answer;
    size_t nodes, cusps;
    pm_status status = pm_map_parse(PRIME, forms, PM_NUL_TERMINATED, NULL, &map);
    if (status == PM_OK) status = pm_map_branch(map, options, &curve);
    if (status == PM_OK) status = pm_map_is_generic(map, options, &answer);
    if (status == PM_OK) status = pm_map_verify(map, curve, options, &answer);
    if (status == PM_OK) status = pm_map_is_right_equivalent(map, map, &answer);
    if (status == PM_OK) status = pm_map_is_right_equivalent_with_options(map, map, options, &answer);
    if (status == PM_OK) status = pm_curve_count_singularities(curve, options, &nodes, &cusps);
    if (status == PM_OK) status = pm_curve_print(curve, &text);
    pm_string_free(text);
    pm_curve_free(curve);
    pm_map_free(map);
    return status;
}

static pm_status construct(const pm_options *options, void *context) {
    (void)options, (void)context;
    pm_map *random = NULL, *map = NULL;
    pm_curve *curve = NULL;
    uint64_t values[18];
    pm_status status = pm_map_random(PRIME, 2, 1, &random);
    if (status == PM_OK) status = pm_map_coefficients(random, values, 18);
    if (status == PM_OK) status = pm_map_new(PRIME, 2, values, 18, &map);
    if (status == PM_OK) status = pm_curve_new(PRIME, 2, values, 6, &curve);
    pm_curve_free(curve);
    pm_map_free(map);
    pm_map_free(random);
    return status;
}

// Large enough for the arithmetic itself to report progress.
static pm_status compare(const pm_options *options, void *map) {
    bool answer;
    return pm_map_is_right_equivalent_with_options(map, map, options, &answer);
}

static void sweep(const char *name, sweep_work work, size_t most) {
    char *text = read_case(name);
    sweep_allocations(name, work, text, most);
    sweep_cancellations(name, work, text, SWEEP_ALL);
    sweep_memory_limits(name, work, text);
    free(text);
}

int main(void) {
    sweep("prime/d2-p32003.curve", reconstruct, SWEEP_ALL);
    sweep("prime/d3-p32003.curve", reconstruct, SWEEP_ALL);
    sweep("prime/d3-p32003.curve", trace, SWEEP_ALL);
    sweep("no-map/smooth-6.curve", reconstruct, SWEEP_ALL);
    sweep("prime/d2-p32003.map", examine, SWEEP_ALL);
    sweep_allocations("constructors", construct, NULL, SWEEP_ALL);

    pm_map *map = NULL;
    CHECK_OK(pm_map_random(PRIME, 8, 1, &map));
    sweep_cancellations("long arithmetic", compare, map, 4);
    pm_map_free(map);
    return 0;
}
