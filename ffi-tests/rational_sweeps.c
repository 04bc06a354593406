// Every function over the rationals that allocates or reports progress, under each sweep.
#include "sweep.h"

// From the text of a curve to the texts of its first map and its pencil.
static pm_status reconstruct(const pm_options *options, void *equation) {
    pm_rational_curve *curve = NULL;
    pm_rational_reconstruction *found = NULL;
    pm_rational_map *map = NULL;
    pm_string *texts[4] = {NULL};
    pm_status status = pm_rational_curve_parse(equation, PM_NUL_TERMINATED, NULL, &curve);
    if (status == PM_OK) status = pm_rational_curve_reconstruct(curve, options, &found);
    if (status == PM_OK && pm_rational_reconstruction_map_count(found) > 0) {
        status = pm_rational_reconstruction_map(found, 0, &map);
        if (status == PM_OK) status = pm_rational_map_print(map, &texts[0]);
        if (status == PM_OK) status = pm_rational_map_coefficient(map, 0, &texts[1]);
        if (status == PM_OK && pm_rational_map_degree(map) == 2) {
            status = pm_rational_reconstruction_pencil_coefficient(found, 20, &texts[2]);
            if (status == PM_OK) status = pm_rational_reconstruction_root(found, 0, &texts[3]);
        }
    }
    for (size_t i = 0; i < 4; i++) pm_string_free(texts[i]);
    pm_rational_map_free(map);
    pm_rational_reconstruction_free(found);
    pm_rational_curve_free(curve);
    return status;
}

static pm_status obstruction(const pm_options *options, void *equation) {
    pm_rational_curve *curve = NULL;
    uint64_t primes[2];
    size_t count;
    pm_status status = pm_rational_curve_parse(equation, PM_NUL_TERMINATED, NULL, &curve);
    if (status == PM_OK) status = pm_rational_curve_obstruction(curve, options, primes, 2, &count);
    pm_rational_curve_free(curve);
    return status;
}

static pm_status examine(const pm_options *options, void *forms) {
    pm_rational_map *map = NULL;
    pm_rational_curve *curve = NULL;
    pm_string *text = NULL;
    bool answer;
    pm_status status = pm_rational_map_parse(forms, PM_NUL_TERMINATED, NULL, &map);
    if (status == PM_OK) status = pm_rational_map_branch(map, options, &curve);
    if (status == PM_OK) status = pm_rational_map_is_generic(map, options, &answer);
    if (status == PM_OK) status = pm_rational_map_verify(map, curve, options, &answer);
    if (status == PM_OK) status = pm_rational_curve_print_with_options(curve, options, &text);
    pm_string_free(text);
    pm_rational_curve_free(curve);
    pm_rational_map_free(map);
    return status;
}

static pm_status parse_and_print(const pm_options *options, void *equation) {
    (void)options;
    pm_rational_curve *curve = NULL;
    pm_string *whole = NULL, *part = NULL;
    pm_status status = pm_rational_curve_parse(equation, PM_NUL_TERMINATED, NULL, &curve);
    if (status == PM_OK) status = pm_rational_curve_print(curve, &whole);
    if (status == PM_OK) status = pm_rational_curve_coefficient(curve, 0, &part);
    pm_string_free(part);
    pm_string_free(whole);
    pm_rational_curve_free(curve);
    return status;
}

static pm_status construct(const pm_options *options, void *context) {
    (void)options, (void)context;
    int64_t numbers[18];
    const char *decimals[18];
    for (size_t i = 0; i < 18; i++) {
        numbers[i] = INT64_MAX - (int64_t)i;
        decimals[i] = i % 5 ? "-3/4" : "123456789012345678901234567890123456789012345678901/7";
    }
    pm_rational_curve *curves[2] = {NULL};
    pm_rational_map *maps[2] = {NULL};
    pm_status status = pm_rational_curve_new(2, numbers, 6, &curves[0]);
    if (status == PM_OK) status = pm_rational_curve_new_decimal(2, decimals, 6, &curves[1]);
    if (status == PM_OK) status = pm_rational_map_new(2, numbers, 18, &maps[0]);
    if (status == PM_OK) status = pm_rational_map_new_decimal(2, decimals, 18, &maps[1]);
    for (size_t i = 0; i < 2; i++) pm_rational_curve_free(curves[i]), pm_rational_map_free(maps[i]);
    return status;
}

static void sweep_case(const char *name, sweep_work work, size_t most) {
    char *text = read_case(name);
    sweep_allocations(name, work, text, most);
    sweep_cancellations(name, work, text, most / 2);
    sweep_memory_limits(name, work, text);
    free(text);
}

int main(void) {
    sweep_case("rational/d2_b9_1.curve", reconstruct, 40);
    sweep_case("rational/d3_b9_1.curve", reconstruct, 30);
    sweep_case("no-map/smooth-6.curve", reconstruct, 60);
    sweep_case("no-rational-map/d3_nonsplit_2_7.curve", obstruction, 16);

    char forms[] = "s^2+10^40*t*u, t^2+s*u/7^30, u^2+s*t";
    sweep_allocations("branch", examine, forms, 60);
    sweep_cancellations("branch", examine, forms, 30);
    sweep_memory_limits("branch", examine, forms);

    char *sextic = read_case("spellings/plain.curve");
    sweep_allocations("the paper's sextic", parse_and_print, sextic, SWEEP_ALL);
    free(sextic);
    char long_numbers[] = "(1e9000*x + y/3^2000 + 0.5*z)^2";
    sweep_allocations("long numbers", parse_and_print, long_numbers, 60);
    sweep_allocations("constructors", construct, NULL, 200);
    return 0;
}
