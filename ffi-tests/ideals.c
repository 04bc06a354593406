// Ideals through the C API: arrays in and out, the paper's stages, and bad arguments.
#include "check.h"

static pm_ideal *parse(const char *text, const char *variables) {
    pm_ideal *ideal;
    CHECK_OK(pm_ideal_parse(101, PM_ORDER_GREVLEX, text, PM_NUL_TERMINATED, variables, &ideal));
    return ideal;
}

// Frees the ideal.
static bool prints_as(pm_ideal *ideal, const char *expected) {
    pm_string *text;
    CHECK_OK(pm_ideal_print(ideal, &text));
    bool same = strcmp(pm_string_data(text), expected) == 0;
    pm_string_free(text);
    pm_ideal_free(ideal);
    return same;
}

// The circle x^2 + y^2 = 1 meets the line x = y where y^2 = 1/2, and -1/2 is 50 modulo 101.
static void arrays_go_in_and_out(void) {
    const size_t lengths[] = {3, 0, 2};
    const uint64_t coefficients[] = {100, 1, 102, 1, 100};
    const uint16_t exponents[] = {0, 0, 2, 0, 0, 2, 1, 0, 0, 1};
    pm_ideal *ideal, *basis, *unused = NULL;
    CHECK_OK(pm_ideal_new(101, 2, PM_ORDER_LEX, lengths, 3, coefficients, exponents, 5, &ideal));
    CHECK_OK(pm_ideal_groebner_basis(ideal, NULL, &basis));
    CHECK(pm_ideal_prime(basis) == 101 && pm_ideal_order(basis) == PM_ORDER_LEX);
    CHECK(pm_ideal_generator_count(basis) == 2 && pm_ideal_term_count(basis, 0) == 2);
    uint64_t values[2];
    uint16_t powers[4];
    CHECK_OK(pm_ideal_terms(basis, 0, values, powers, 2));
    CHECK(values[0] == 1 && values[1] == 50);
    CHECK(powers[0] == 0 && powers[1] == 2 && powers[2] == 0 && powers[3] == 0);

    CHECK_FAILS(pm_ideal_terms(basis, 0, values, powers, 1), PM_INVALID_INPUT, "wrong length");
    CHECK_FAILS(pm_ideal_terms(basis, 2, values, powers, 2), PM_INVALID_INPUT, "no generator 2");
    CHECK_FAILS(pm_ideal_terms(basis, 0, values, NULL, 2), PM_NULL_POINTER, "exponents");
    CHECK_FAILS(pm_ideal_new(101, 2, 0, lengths, 3, coefficients, exponents, 4, &unused),
                PM_INVALID_INPUT, "wrong length");
    CHECK_FAILS(pm_ideal_new(101, 0, 0, lengths, 3, coefficients, exponents, 5, &unused),
                PM_INVALID_INPUT, "at least one variable");
    CHECK_FAILS(pm_ideal_new(100, 2, 0, lengths, 3, coefficients, exponents, 5, &unused),
                PM_INVALID_MODULUS, "composite");
    CHECK_FAILS(pm_ideal_in_order(ideal, -2, NULL, &unused), PM_INVALID_INPUT, "order");
    CHECK_FAILS(pm_ideal_in_order(ideal, 3, NULL, &unused), PM_INVALID_INPUT, "eliminate 3");
    CHECK_FAILS(pm_ideal_parse(101, 0, "x", 1, NULL, &unused), PM_NULL_POINTER, "variables");
    CHECK_FAILS(pm_ideal_quotient(ideal, NULL, NULL, &unused), PM_NULL_POINTER, "other");
    CHECK_FAILS(pm_ideal_radical(NULL, NULL, &unused), PM_NULL_POINTER, "ideal");
    CHECK_FAILS(pm_ideal_radical(ideal, NULL, NULL), PM_NULL_POINTER, "result");
    CHECK(unused == NULL && pm_ideal_generator_count(NULL) == 0);
    CHECK(prints_as(basis, "x1^2+50\nx0+100*x1"));
    // The variable that is left keeps its name.
    CHECK_OK(pm_ideal_eliminate(ideal, 1, NULL, &basis));
    CHECK(prints_as(basis, "x1^2+50"));
    pm_ideal_free(ideal);
}

static void the_nodal_cubic_gives_the_twisted_cubic(void) {
    pm_ideal *cubic = parse("y^2*z-x^2*z-x^3", "x,y,z"), *lifted, *adjoints;
    pm_ideal *twisted = parse("z*y-w*x, w^2-z^2-x*z, w*y-x*z-x^2", "x,y,z,w");
    bool inside = false, outside = false;
    CHECK_OK(pm_ideal_linear_normalization(cubic, NULL, NULL, &lifted));
    CHECK_OK(pm_ideal_contains(lifted, twisted, NULL, &inside));
    CHECK_OK(pm_ideal_contains(twisted, lifted, NULL, &outside));
    CHECK(inside && outside);
    CHECK_FAILS(pm_ideal_contains(cubic, lifted, NULL, &inside), PM_INVALID_INPUT, "rings differ");
    CHECK_OK(pm_ideal_adjoints(cubic, NULL, &adjoints));
    CHECK(prints_as(adjoints, "y\nx"));
    pm_ideal_free(lifted);
    pm_ideal_free(twisted);
    pm_ideal_free(cubic);
}

static void the_stages_lead_to_the_map(void) {
    char *equation = read_case("prime/d3-p101.curve");
    pm_curve *curve;
    pm_ideal *plane, *lifted, *surface, *forms;
    pm_betti *table;
    CHECK_OK(pm_curve_parse(101, equation, PM_NUL_TERMINATED, NULL, &curve));
    CHECK_OK(pm_curve_ideal(curve, &plane));
    CHECK_OK(pm_ideal_linear_normalization(plane, NULL, NULL, &lifted));
    CHECK_OK(pm_ideal_veronese_surface(lifted, NULL, &surface));
    CHECK_OK(pm_ideal_betti_table(surface, NULL, &table));
    CHECK(pm_betti_columns(table) == 8 && pm_betti_rows(table) == 3);
    CHECK(pm_betti_total(table, 1) == 27 && pm_betti_get(table, 2, 3) == 105);
    CHECK_FAILS(pm_ideal_parametrize(lifted, NULL, NULL, 0, NULL, &forms), PM_NO_MAP, "Veronese");
    CHECK_OK(pm_ideal_parametrize(surface, NULL, NULL, 0, NULL, &forms));

    pm_string *text;
    CHECK_OK(pm_ideal_print(forms, &text));
    const char *start = pm_string_data(text), *end = start;
    for (int line = 0; line < 3; ++line) end = strchr(end, '\n') + 1;
    pm_map *map;
    bool branches = false;
    CHECK_OK(pm_map_parse(101, start, (size_t)(end - start), NULL, &map));
    CHECK_OK(pm_map_verify(map, curve, NULL, &branches));
    CHECK(branches);

    pm_map_free(map);
    pm_string_free(text);
    pm_betti_free(table);
    pm_ideal_free(forms);
    pm_ideal_free(surface);
    pm_ideal_free(lifted);
    pm_ideal_free(plane);
    pm_curve_free(curve);
    free(equation);
}

int main(void) {
    arrays_go_in_and_out();
    the_nodal_cubic_gives_the_twisted_cubic();
    the_stages_lead_to_the_map();
    return 0;
}
