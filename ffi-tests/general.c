// Maps that are not generic, modulo a prime and over Q: their answers, and each sweep.
#include "sweep.h"

enum { PRIME = 32003 };

typedef struct {
    const char *forms;
    pm_findings findings;
    size_t bidegree[2];
} example;

// From a map to its curve and back.
static pm_status modular(const pm_options *options, void *context) {
    const example *given = context;
    pm_map *planted = NULL, *map = NULL;
    pm_curve *curve = NULL;
    pm_reconstruction *found = NULL;
    pm_cover cover = PM_COVER_NONE;
    pm_status status = pm_map_parse(PRIME, given->forms, PM_NUL_TERMINATED, NULL, &planted);
    if (status == PM_OK) status = pm_map_branch_general(planted, options, &curve);
    if (status == PM_OK) status = pm_curve_reconstruct_general(curve, options, &found);
    if (status == PM_OK) status = pm_reconstruction_map(found, 0, &map);
    if (status == PM_OK) status = pm_map_verify_general(map, curve, options, &cover);
    if (status == PM_OK) {
        CHECK(cover == PM_COVER_WHOLE && pm_reconstruction_findings(found) == given->findings);
        CHECK(pm_reconstruction_degree(found) == pm_map_degree(planted));
        for (size_t k = 0; k < 2; k++) CHECK(pm_reconstruction_bidegree(found, k) == given->bidegree[k]);
    }
    pm_reconstruction_free(found);
    pm_curve_free(curve);
    pm_map_free(map);
    pm_map_free(planted);
    return status;
}

static pm_status rational(const pm_options *options, void *context) {
    const example *given = context;
    pm_rational_map *planted = NULL, *map = NULL;
    pm_rational_curve *curve = NULL;
    pm_rational_reconstruction *found = NULL;
    pm_cover cover = PM_COVER_NONE;
    pm_status status = pm_rational_map_parse(given->forms, PM_NUL_TERMINATED, NULL, &planted);
    if (status == PM_OK) status = pm_rational_map_branch_general(planted, options, &curve);
    if (status == PM_OK) status = pm_rational_curve_reconstruct_general(curve, options, &found);
    if (status == PM_OK) status = pm_rational_reconstruction_map(found, 0, &map);
    if (status == PM_OK) status = pm_rational_map_verify_general(map, curve, options, &cover);
    if (status == PM_OK) {
        CHECK(cover == PM_COVER_WHOLE && pm_rational_reconstruction_findings(found) == given->findings);
    }
    pm_rational_reconstruction_free(found);
    pm_rational_curve_free(curve);
    pm_rational_map_free(map);
    pm_rational_map_free(planted);
    return status;
}

static void a_failure_is_undecided(void) {
    pm_curve *curve = NULL;
    pm_reconstruction *found = NULL;
    CHECK_OK(pm_curve_parse(PRIME, "x^6+y^6+z^6", PM_NUL_TERMINATED, NULL, &curve));
    CHECK_FAILS(pm_curve_reconstruct_general(curve, NULL, &found), PM_UNDECIDED, "may exist");
    CHECK(found == NULL);
    pm_curve_free(curve);
}

int main(void) {
    example polynomial = {"s^2+3*t-s*t, t^2-2*s+5, 1", PM_FOUND_WHOLE | PM_FOUND_UNIQUE, {0, 0}};
    example singular = {"s^3+2*s^2*t+s*t*u, 2*t^3-3*s*u^2, s^2*t+2*t*u^2+u^3", PM_FOUND_WHOLE, {0, 0}};
    char *forms = read_case("general/patch-affine-22-1-p32003.map");
    example patch = {forms, PM_FOUND_WHOLE | PM_FOUND_BASE_POINTS | PM_FOUND_PATCH, {2, 2}};
    sweep_both("polynomial map", modular, &polynomial, 400);
    sweep_both("singular fold", modular, &singular, 60);
    sweep_both("patch", modular, &patch, 40);
    sweep_both("polynomial map over Q", rational, &polynomial, 30);
    sweep_memory_limits("polynomial map", modular, &polynomial);
    free(forms);
    a_failure_is_undecided();
    return 0;
}
