// The rationals through the C API: both kinds of coefficients, the pencil and the verdicts.
#include "check.h"

static pm_rational_curve *read_curve(const char *name) {
    char *text = read_case(name);
    pm_rational_curve *curve = NULL;
    CHECK_OK(pm_rational_curve_parse(text, PM_NUL_TERMINATED, NULL, &curve));
    free(text);
    return curve;
}

// Compares a text, and frees it.
static bool says(pm_string *text, const char *expected) {
    bool same = strcmp(pm_string_data(text), expected) == 0;
    pm_string_free(text);
    return same;
}

static void a_cubic_map_comes_back_small(void) {
    pm_rational_curve *curve = read_curve("rational/d3_b9_1.curve");
    pm_rational_reconstruction *found = NULL;
    pm_rational_map *map = NULL;
    pm_string *text = NULL;
    int64_t values[190] = {0};
    bool answer = false;
    CHECK_FAILS(pm_rational_curve_coefficients(curve, values, 190), PM_LIMIT_EXCEEDED, "int64_t");
    for (int k = 0; k < 190; k++) CHECK(values[k] == 0);

    CHECK_OK(pm_rational_curve_reconstruct(curve, NULL, &found));
    CHECK(pm_rational_reconstruction_degree(found) == 3);
    CHECK(pm_rational_reconstruction_map_count(found) == 1);
    CHECK_FAILS(pm_rational_reconstruction_map(found, 1, &map), PM_INVALID_INPUT, "no map 1");
    CHECK_FAILS(pm_rational_reconstruction_root(found, 0, &text), PM_INVALID_INPUT, "degree 2");
    CHECK_OK(pm_rational_reconstruction_map(found, 0, &map));
    CHECK_FAILS(pm_rational_map_coefficients(map, values, 29), PM_INVALID_INPUT, "wrong length");
    CHECK_OK(pm_rational_map_coefficients(map, values, 30));
    for (int k = 0; k < 30; k++) CHECK(-9 <= values[k] && values[k] <= 9);
    CHECK_OK(pm_rational_map_verify(map, curve, NULL, &answer));
    CHECK(answer);
    pm_rational_map_free(map);

    values[7] += 1;
    CHECK_OK(pm_rational_map_new(3, values, 30, &map));
    CHECK_OK(pm_rational_map_verify(map, curve, NULL, &answer));
    CHECK(!answer);
    pm_rational_map_free(map);
    pm_rational_reconstruction_free(found);
    pm_rational_curve_free(curve);
}

static void fractions_are_cleared_together(void) {
    const char *forms[18] = {"1/2", "0", "0", "0", "+2/4", "0", "0",   "0", "1/2",
                             "1/2", "0", "0", "0", "1/2",  "0", "-0",  "0", "0005/10"};
    pm_rational_map *map = NULL;
    pm_rational_curve *curve = NULL;
    pm_string *text = NULL;
    int64_t values[28];
    CHECK_OK(pm_rational_map_new_decimal(2, forms, 18, &map));
    CHECK_OK(pm_rational_map_print(map, &text));
    CHECK(says(text, "s^2+t*u\ns*u+t^2\ns*t+u^2"));
    CHECK_OK(pm_rational_map_branch(map, NULL, &curve));
    CHECK_OK(pm_rational_curve_coefficients(curve, values, 28));
    CHECK(values[0] == 27 && values[4] == -450 && values[6] == 446 && values[12] == -85);
    pm_rational_curve_free(curve);
    pm_rational_map_free(map);

    const char *line[3] = {"-1/3", "123456789012345678901234567890", "0"};
    CHECK_OK(pm_rational_curve_new_decimal(1, line, 3, &curve));
    CHECK_OK(pm_rational_curve_coefficient(curve, 1, &text));
    CHECK(says(text, "-370370367037037036703703703670"));
    CHECK_FAILS(pm_rational_curve_coefficient(curve, 3, &text), PM_INVALID_INPUT, "among 3");
    pm_rational_curve_free(curve);

    const char *bad[] = {"", "x", "1/0", "1/-2", "1 2", "1.5", "--1", "1/2/3", "1)+(2"};
    for (size_t k = 0; k < sizeof bad / sizeof *bad; k++) {
        line[2] = bad[k];
        CHECK_FAILS(pm_rational_curve_new_decimal(1, line, 3, &curve), PM_SYNTAX, "coefficient 2");
    }
    line[2] = NULL;
    CHECK_FAILS(pm_rational_curve_new_decimal(1, line, 3, &curve), PM_NULL_POINTER, "NULL");
    CHECK_FAILS(pm_rational_curve_new_decimal(2, line, 3, &curve), PM_INVALID_INPUT, "length");
}

static void the_ends_of_int64_fit(void) {
    int64_t line[3] = {INT64_MAX, INT64_MIN, 0}, copy[3], zero[3] = {0, 0, 0};
    pm_rational_curve *curve = NULL;
    CHECK_OK(pm_rational_curve_new(1, line, 3, &curve));
    CHECK_OK(pm_rational_curve_coefficients(curve, copy, 3));
    CHECK(memcmp(line, copy, sizeof line) == 0);
    pm_rational_curve_free(curve);
    CHECK_FAILS(pm_rational_curve_new(1, zero, 3, &curve), PM_INVALID_INPUT, "zero polynomial");
    CHECK_FAILS(pm_rational_curve_new(SIZE_MAX, line, 3, &curve), PM_INVALID_INPUT, "length");
}

static void the_papers_sextic_has_only_its_pencil(void) {
    pm_rational_curve *curve = read_curve("spellings/plain.curve");
    pm_rational_reconstruction *found = NULL;
    pm_string *text = NULL;
    int64_t pencil[24];
    CHECK_OK(pm_rational_curve_reconstruct(curve, NULL, &found));
    CHECK(pm_rational_reconstruction_map_count(found) == 0);
    CHECK_OK(pm_rational_reconstruction_pencil(found, pencil, 24));
    // The primitive cubic is twice the paper's, which makes mu four times as large.
    CHECK(pencil[20] == -20320 * 64 && pencil[21] == -1632 * 16 && pencil[22] == 0);
    CHECK_OK(pm_rational_reconstruction_pencil_coefficient(found, 23, &text));
    CHECK(says(text, "1"));
    CHECK_FAILS(pm_rational_reconstruction_root(found, 0, &text), PM_INVALID_INPUT, "no root 0");
    pm_rational_reconstruction_free(found);
    pm_rational_curve_free(curve);
}

static void verdicts_are_distinct(void) {
    pm_rational_curve *curve = read_curve("no-rational-map/d3_nonsplit_2_7.curve");
    pm_rational_reconstruction *found = NULL;
    uint64_t primes[2] = {0, 0};
    size_t count = 0;
    CHECK_FAILS(pm_rational_curve_reconstruct(curve, NULL, &found), PM_NO_RATIONAL_MAP, "2 and 7");
    CHECK_OK(pm_rational_curve_obstruction(curve, NULL, primes, 1, &count));
    CHECK(count == 2 && primes[0] == 2 && primes[1] == 0);
    pm_rational_curve_free(curve);

    CHECK_OK(pm_rational_curve_parse("x^6+y^6+z^6", PM_NUL_TERMINATED, NULL, &curve));
    CHECK_FAILS(pm_rational_curve_reconstruct(curve, NULL, &found), PM_NO_MAP, "smooth");
    CHECK(found == NULL);
    pm_rational_curve_free(curve);
}

int main(void) {
    a_cubic_map_comes_back_small();
    fractions_are_cleared_together();
    the_ends_of_int64_fit();
    the_papers_sextic_has_only_its_pencil();
    verdicts_are_distinct();
    return 0;
}
