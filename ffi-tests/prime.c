// Reconstruction over prime fields from C: planted answers, verdicts, and bad input.
#include "sweep.h"

enum { PRIME = 32003 };

static pm_curve *read_curve(uint64_t prime, const char *name) {
    char *text = read_case(name);
    pm_curve *curve = NULL;
    CHECK_OK(pm_curve_parse(prime, text, strlen(text), NULL, &curve));
    free(text);
    return curve;
}

static void finds_the_planted_map(uint64_t prime, size_t degree, const char *equation,
                                  const char *forms) {
    char *text = read_case(forms);
    pm_curve *curve = read_curve(prime, equation);
    pm_map *planted = NULL;
    pm_reconstruction *found = NULL;
    CHECK_OK(pm_map_parse(prime, text, PM_NUL_TERMINATED, NULL, &planted));
    CHECK_OK(pm_curve_reconstruct(curve, NULL, &found));
    CHECK(pm_curve_prime(curve) == prime && pm_curve_degree(curve) == 3 * degree * (degree - 1));
    CHECK(pm_reconstruction_degree(found) == degree);

    const size_t count = pm_reconstruction_map_count(found);
    size_t matches = 0;
    pm_map *map = NULL;
    for (size_t i = 0; i < count; i++) {
        bool same = false, branches = false;
        CHECK_OK(pm_reconstruction_map(found, i, &map));
        CHECK(pm_map_prime(map) == prime && pm_map_degree(map) == degree);
        CHECK_OK(pm_map_is_right_equivalent(map, planted, &same));
        CHECK_OK(pm_map_verify(map, curve, NULL, &branches));
        CHECK(branches);
        matches += same;
        pm_map_free(map);
    }
    CHECK(matches == 1);
    CHECK_FAILS(pm_reconstruction_map(found, count, &map), PM_INVALID_INPUT, "no map");

    uint64_t pencil[24];
    CHECK(pm_reconstruction_pencil(found, pencil, 24) == (degree == 2 ? PM_OK : PM_INVALID_INPUT));
    CHECK(pm_reconstruction_pencil(found, pencil, 23) == PM_INVALID_INPUT);
    pm_reconstruction_free(found);
    pm_map_free(planted);
    pm_curve_free(curve);
    free(text);
}

static void traces_do_not_show_genericity(void) {
    pm_curve *curve = read_curve(PRIME, "prime/d3-p32003.curve");
    pm_reconstruction *found = NULL;
    pm_map *map = NULL;
    bool branches = false;
    CHECK_OK(pm_curve_reconstruct_by_traces(curve, NULL, &found));
    CHECK(pm_reconstruction_findings(found) == (PM_FOUND_WHOLE | PM_FOUND_UNIQUE));
    CHECK_OK(pm_reconstruction_map(found, 0, &map));
    CHECK_OK(pm_map_verify(map, curve, NULL, &branches));
    CHECK(branches);
    pm_map_free(map);
    pm_reconstruction_free(found);
    pm_curve_free(curve);
}

static void gives_its_verdict(const char *name, pm_reason reason, const char *words) {
    pm_curve *curve = read_curve(PRIME, name);
    pm_reconstruction *found = NULL;
    CHECK_FAILS(pm_curve_reconstruct(curve, NULL, &found), PM_NO_MAP, words);
    CHECK(pm_last_error_reason() == reason && found == NULL);
    CHECK_FAILS(pm_curve_reconstruct_by_traces(curve, NULL, &found), PM_NO_MAP, words);
    pm_curve_free(curve);
}

static void keeps_the_monomial_order(void) {
    const uint64_t given[6] = {1, 2, 3, 4, 5, PRIME + 6};
    uint64_t back[6];
    pm_curve *curve = NULL;
    pm_string *text = NULL;
    CHECK_OK(pm_curve_new(PRIME, 2, given, 6, &curve));
    CHECK_OK(pm_curve_print(curve, &text));
    CHECK(strcmp(pm_string_data(text), "x^2+2*x*y+3*x*z+4*y^2+5*y*z+6*z^2") == 0);
    CHECK(pm_string_length(text) == strlen(pm_string_data(text)));
    CHECK_OK(pm_curve_coefficients(curve, back, 6));
    CHECK(memcmp(back, given, 5 * sizeof *back) == 0 && back[5] == 6);
    pm_string_free(text);
    pm_curve_free(curve);
}

static void refuses_bad_moduli(void) {
    // The last composite is a strong pseudoprime to the first nine prime bases.
    const uint64_t moduli[] = {32004, 32003u * 32003u, UINT64_C(3825123056546413051),
                               0,     1,               2,
                               3,     UINT64_C(9223372036854775837)};
    const uint64_t values[18] = {1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1};
    pm_curve *curve = NULL;
    pm_map *map = NULL;
    size_t bytes = 0;
    CHECK_FAILS(pm_map_random(3, 2, 0, &map), PM_INVALID_MODULUS, "at least 5");
    CHECK_FAILS(pm_heap_estimate(97, 3, &bytes), PM_FIELD_TOO_SMALL, "above 100");
    for (size_t i = 0; i < sizeof moduli / sizeof *moduli; i++) {
        const char *words = i < 3 ? "composite" : "";
        CHECK_FAILS(pm_curve_new(moduli[i], 2, values, 6, &curve), PM_INVALID_MODULUS, words);
        CHECK_FAILS(pm_curve_parse(moduli[i], "x", 1, NULL, &curve), PM_INVALID_MODULUS, words);
        CHECK_FAILS(pm_map_new(moduli[i], 2, values, 18, &map), PM_INVALID_MODULUS, words);
        CHECK_FAILS(pm_map_parse(moduli[i], "s", 1, NULL, &map), PM_INVALID_MODULUS, words);
        CHECK_FAILS(pm_map_random(moduli[i], 2, 0, &map), PM_INVALID_MODULUS, words);
        CHECK_FAILS(pm_heap_estimate(moduli[i], 2, &bytes), PM_INVALID_MODULUS, words);
    }
    CHECK(curve == NULL && map == NULL && bytes == 0);
    CHECK(pm_last_error_reason() == PM_REASON_NONE);
}

static void refuses_bad_polynomials(void) {
    const size_t all = PM_NUL_TERMINATED;
    const uint64_t zero[18] = {PRIME};
    pm_curve *curve = NULL;
    pm_map *map = NULL;
    CHECK_FAILS(pm_curve_new(PRIME, 2, zero, 6, &curve), PM_INVALID_INPUT, "zero polynomial");
    CHECK_FAILS(pm_map_new(PRIME, 2, zero, 18, &map), PM_INVALID_INPUT, "zero polynomial");
    CHECK_FAILS(pm_curve_parse(PRIME, "x*y-y*x", all, NULL, &curve), PM_INVALID_INPUT, "zero");
    CHECK_FAILS(pm_curve_parse(PRIME, "32003*x", all, NULL, &curve), PM_INVALID_INPUT, "zero");
    CHECK_FAILS(pm_curve_parse(PRIME, "x^2+y+z", all, NULL, &curve), PM_INVALID_INPUT, "homogen");
    CHECK_FAILS(pm_curve_parse(PRIME, "x^2+\ny*)", all, NULL, &curve), PM_SYNTAX, "line 2");
    CHECK_FAILS(pm_curve_parse(PRIME, "x+y", all, "\xff", &curve), PM_INVALID_INPUT, "UTF-8");
    CHECK(pm_curve_parse(PRIME, "", 0, NULL, &curve) == PM_SYNTAX);
    CHECK(pm_curve_parse(PRIME, "x+\xff", all, NULL, &curve) == PM_SYNTAX);
    // The length ends the text, not the NUL.
    CHECK(pm_curve_parse(PRIME, "x+y", 2, NULL, &curve) == PM_SYNTAX);
    CHECK(pm_map_parse(PRIME, "s^2, t^2", all, NULL, &map) != PM_OK);
    CHECK_FAILS(pm_map_parse(PRIME, "s^2, t^2, u^3", all, NULL, &map), PM_INVALID_INPUT, "degree");
    CHECK_FAILS(pm_map_random(PRIME, 1, 0, &map), PM_INVALID_INPUT, "degree 1");
    CHECK_FAILS(pm_map_random(PRIME, SIZE_MAX, 0, &map), PM_LIMIT_EXCEEDED, "limit");
    CHECK(curve == NULL && map == NULL);
}

static void refuses_wrong_lengths(void) {
    const size_t lengths[] = {0, 5, 7, 17, 19, SIZE_MAX / 8, SIZE_MAX};
    uint64_t values[18], untouched[18];
    pm_map *map = NULL, *no_map = NULL;
    pm_curve *curve = NULL, *no_curve = NULL;
    CHECK_OK(pm_map_random(PRIME, 2, 0, &map));
    CHECK_OK(pm_map_coefficients(map, values, 18));
    CHECK_OK(pm_curve_new(PRIME, 2, values + 6, 6, &curve));
    memset(values, 1, sizeof values);
    memset(untouched, 1, sizeof untouched);
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        const size_t n = lengths[i];
        CHECK_FAILS(pm_curve_new(PRIME, 2, values, n, &no_curve), PM_INVALID_INPUT, "length");
        CHECK_FAILS(pm_map_new(PRIME, 2, values, n, &no_map), PM_INVALID_INPUT, "length");
        CHECK_FAILS(pm_curve_coefficients(curve, values, n), PM_INVALID_INPUT, "length");
        CHECK_FAILS(pm_map_coefficients(map, values, n), PM_INVALID_INPUT, "length");
        // A count of monomials that wrapped around could pass for the length.
        CHECK(pm_curve_new(PRIME, SIZE_MAX - i, values, n, &no_curve) != PM_OK);
        CHECK(pm_map_new(PRIME, SIZE_MAX - i, values, n, &no_map) != PM_OK);
    }
    CHECK(no_curve == NULL && no_map == NULL && memcmp(values, untouched, sizeof values) == 0);

    pm_options options;
    memset(&options, 0, sizeof options);
    CHECK_FAILS(pm_map_branch(map, &options, &no_curve), PM_INVALID_INPUT, "_init");
    CHECK_FAILS(pm_options_init(&options, sizeof options - 1), PM_INVALID_INPUT, "size");
    CHECK_FAILS(pm_options_init(&options, sizeof options + 8), PM_INVALID_INPUT, "size");
    pm_curve_free(curve);
    pm_map_free(map);
}

static void names_its_statuses_and_version(void) {
    for (pm_status status = PM_OK; status <= PM_INTERNAL; status++) {
        CHECK(strcmp(pm_status_message(status), pm_status_message(-1)) != 0);
    }
    unsigned major, minor, patch;
    CHECK(sscanf(pm_version_string(), "%u.%u.%u", &major, &minor, &patch) == 3);
    CHECK(pm_version_number() == 1000000 * major + 1000 * minor + patch);
    CHECK(pm_version_number() == PM_VERSION_NUMBER);
    CHECK(strcmp(pm_version_string(), PM_VERSION_STRING) == 0);
}

int main(void) {
    finds_the_planted_map(PRIME, 2, "prime/d2-p32003.curve", "prime/d2-p32003.map");
    finds_the_planted_map(PRIME, 3, "prime/d3-p32003.curve", "prime/d3-p32003.map");
    finds_the_planted_map(UINT64_C(2305843009213693951), 3, "prime/d3-p2305843009213693951.curve",
                          "prime/d3-p2305843009213693951.map");
    gives_its_verdict("no-map/degree-17.curve", PM_REASON_DEGREE, "17");
    gives_its_verdict("no-map/not-reduced.curve", PM_REASON_NOT_REDUCED, "reduced");
    gives_its_verdict("no-map/smooth-18.curve", PM_REASON_SINGULARITY_COUNTS, "42 cusps");
    traces_do_not_show_genericity();
    keeps_the_monomial_order();
    refuses_bad_moduli();
    refuses_bad_polynomials();
    refuses_wrong_lengths();
    names_its_statuses_and_version();
    CHECK(live_blocks() == 0);
    return 0;
}
