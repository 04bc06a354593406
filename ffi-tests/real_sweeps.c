// The queries of a real map and reconstruction from an equation, under each sweep.
#include "sweep.h"

static pm_status examine(const pm_options *options, void *forms) {
    (void)options;
    pm_real_map *map = NULL, *copy = NULL;
    pm_real_curve *curve = NULL, *parsed = NULL;
    pm_points *lists[4] = {NULL};
    pm_string *text = NULL;
    double values[18];
    pm_status status = pm_real_map_parse(forms, PM_NUL_TERMINATED, NULL, &map);
    if (status == PM_OK) status = pm_real_map_coefficients(map, values, 18);
    if (status == PM_OK) status = pm_real_map_new(2, values, 18, &copy);
    if (status == PM_OK) status = pm_real_curve_new(2, values, 6, &curve);
    if (status == PM_OK) status = pm_real_curve_parse("x^2-1e50*y*z", PM_NUL_TERMINATED, NULL, &parsed);
    if (status == PM_OK) status = pm_real_map_print(copy, &text);
    if (status == PM_OK) status = pm_real_map_preimages(map, 500, 500, &lists[0]);
    if (status == PM_OK) status = pm_real_map_contour(map, 0, 0, 1000, 1000, 1, &lists[1]);
    if (status == PM_OK) status = pm_real_map_cusps(map, &lists[2]);
    if (status == PM_OK) status = pm_real_map_nodes(map, &lists[3]);
    if (status == PM_OK) status = pm_real_map_overview(map, values);
    for (size_t i = 0; i < 4; i++) pm_points_free(lists[i]);
    pm_string_free(text);
    pm_real_curve_free(parsed);
    pm_real_curve_free(curve);
    pm_real_map_free(copy);
    pm_real_map_free(map);
    return status;
}

static pm_status query(const pm_options *options, void *map) {
    pm_points *lists[4] = {NULL};
    double window[4];
    pm_status status = pm_real_map_preimages_with_options(map, 500, 500, options, &lists[0]);
    if (status == PM_OK) status = pm_real_map_contour_with_options(map, 0, 0, 1000, 1000, 1, options, &lists[1]);
    if (status == PM_OK) status = pm_real_map_cusps_with_options(map, options, &lists[2]);
    if (status == PM_OK) status = pm_real_map_nodes_with_options(map, options, &lists[3]);
    if (status == PM_OK) status = pm_real_map_overview_with_options(map, options, window);
    for (size_t i = 0; i < 4; i++) pm_points_free(lists[i]);
    return status;
}

// A failure leaves the map as it was, so that a second try succeeds.
static pm_status prepare(const pm_options *options, void *forms) {
    pm_real_map *map = NULL;
    pm_status status = pm_real_map_parse(forms, PM_NUL_TERMINATED, NULL, &map);
    if (status == PM_OK) status = pm_real_map_prepare(map, options);
    if (status == PM_CANCELLED) CHECK_OK(pm_real_map_prepare(map, NULL));
    if (status == PM_OK) status = query(options, map);
    pm_real_map_free(map);
    return status;
}

static pm_status reconstruct(const pm_options *options, void *equation) {
    pm_real_curve *curve = NULL;
    pm_real_reconstruction *found = NULL;
    pm_real_map *map = NULL;
    double error = 0;
    pm_status status = pm_real_curve_parse_with_options(equation, PM_NUL_TERMINATED, NULL, options, &curve);
    if (status == PM_OK) status = pm_real_curve_reconstruct(curve, options, &found);
    if (status == PM_OK) status = pm_real_reconstruction_map(found, 0, &map);
    if (status == PM_OK) status = pm_real_reconstruction_error(found, &error);
    CHECK(status != PM_OK || (0 < error && error < 1e-6));
    pm_real_map_free(map);
    pm_real_reconstruction_free(found);
    pm_real_curve_free(curve);
    return status;
}

static void sweep_case(const char *name, size_t most) {
    char *text = read_case(name);
    sweep_both(name, reconstruct, text, most);
    free(text);
}

int main(void) {
    char *forms = read_case("contours/d2-seed101.map");
    pm_real_map *map = NULL;
    CHECK_OK(pm_real_map_parse(forms, PM_NUL_TERMINATED, NULL, &map));
    sweep_allocations("a real map", examine, forms, 6);
    sweep_both("queries with options", query, map, 6);
    sweep_both("a prepared map", prepare, forms, 12);
    pm_real_map_free(map);
    free(forms);

    sweep_case("awkward/real-wrong-count.curve", 40);
    sweep_case("awkward/real-shifted-d3.curve", 10);
    sweep_case("contours/d3.curve", 2);
    // Not quite exact, and so far away that it has to be centred.
    char distant[] = "27*((x-1000*z)^6+y^6+z^6) + 446*((x-1000*z)^3*(y^3+z^3)+y^3*z^3)"
                     " - 450*(x-1000*z)*y*z*((x-1000*z)^3+y^3+z^3) - (85+1e-30)*((x-1000*z)*y*z)^2";
    sweep_both("long decimals", reconstruct, distant, 8);
    return 0;
}
