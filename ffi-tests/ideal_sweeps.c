// Every function on ideals that allocates or reports progress, under each sweep.
#include "sweep.h"

// Handles that are freed together, and the status of the last call.
typedef struct {
    pm_ideal *ideals[16];
    size_t count;
    pm_status status;
} pool;

#define TRY(p, call) ((p).status = (p).status == PM_OK ? (call) : (p).status)
#define NEXT(p) (&(p).ideals[(p).count++])
#define LAST(p) ((p).ideals[(p).count - 1])
#define PARSE(p, text, names) TRY(p, pm_ideal_parse(7, 0, text, PM_NUL_TERMINATED, names, NEXT(p)))

static pm_status finish(pool *p) {
    for (size_t i = 0; i < p->count; ++i) pm_ideal_free(p->ideals[i]);
    return p->status;
}

static pm_status affine(const pm_options *options, void *context) {
    (void)context;
    const char *system = "x,y,z\n7\nx^2+y*z-1, y^2+x*z, (z-x)^2";
    pool p = {{NULL}, 0, PM_OK};
    pm_ideal **given = p.ideals;
    bool contained;
    TRY(p, pm_ideal_parse_system(PM_ORDER_GREVLEX, system, PM_NUL_TERMINATED, NEXT(p)));
    PARSE(p, "x-z, y^2+x^2", "x,y,z");
    TRY(p, pm_ideal_groebner_basis(given[0], options, NEXT(p)));
    TRY(p, pm_ideal_in_order(given[2], PM_ORDER_LEX, options, NEXT(p)));
    TRY(p, pm_ideal_eliminate(given[1], 1, options, NEXT(p)));
    TRY(p, pm_ideal_normal_forms(given[2], given[1], options, NEXT(p)));
    TRY(p, pm_ideal_contains(given[2], given[1], options, &contained));
    TRY(p, pm_ideal_quotient(given[2], given[1], options, NEXT(p)));
    TRY(p, pm_ideal_saturation(given[2], given[1], options, NEXT(p)));
    TRY(p, pm_ideal_intersection(given[2], given[1], options, NEXT(p)));
    TRY(p, pm_ideal_radical(given[2], options, NEXT(p)));
    return finish(&p);
}

static pm_status graded(const pm_options *options, void *context) {
    (void)context;
    const size_t length = 1;
    const uint64_t one = 1;
    const uint16_t cube = 3;
    pool p = {{NULL}, 0, PM_OK};
    pm_ideal **given = p.ideals;
    pm_hilbert *series = NULL;
    pm_betti *table = NULL;
    pm_string *printed_table = NULL, *printed_ideal = NULL;
    PARSE(p, "y^2*z-x^2*z-x^3", "x,y,z");
    TRY(p, pm_ideal_linear_normalization(given[0], options, &given[15], NEXT(p)));
    TRY(p, pm_ideal_image(given[0], given[15], options, NEXT(p)));
    TRY(p, pm_ideal_adjoints(given[0], options, NEXT(p)));
    TRY(p, pm_ideal_minimal_generators(given[2], options, NEXT(p)));
    TRY(p, pm_ideal_syzygies(given[1], options, NEXT(p)));
    TRY(p, pm_ideal_hilbert_series(given[1], options, &series));
    TRY(p, pm_ideal_betti_table(given[1], options, &table));
    TRY(p, pm_betti_print(table, &printed_table));
    TRY(p, pm_ideal_new(7, 1, 0, &length, 1, &one, &cube, 1, NEXT(p)));
    TRY(p, pm_ideal_print(LAST(p), &printed_ideal));
    pm_string_free(printed_ideal);
    pm_string_free(printed_table);
    pm_betti_free(table);
    pm_hilbert_free(series);
    pm_ideal_free(given[15]);
    return finish(&p);
}

static pm_status reading(const pm_options *options, void *context) {
    (void)context;
    const size_t all = PM_NUL_TERMINATED;
    pool p = {{NULL}, 0, PM_OK};
    pm_string *text = NULL;
    TRY(p, pm_ideal_parse_with_options(2, 0, "(x(1)+y+1)^5, y", all, "x(1),y", options, NEXT(p)));
    TRY(p, pm_ideal_parse_system_with_options(0, "a,b\n3\nb+(a+b)^4", all, options, NEXT(p)));
    TRY(p, pm_ideal_print_with_options(LAST(p), options, &text));
    pm_string_free(text);
    return finish(&p);
}

// The coefficients are too long for one word, and the primes for one step of lifting.
static pm_status rationals(const pm_options *options, void *context) {
    (void)context;
    const char *system = "x,y\n0\nx^2-340282366920938463463374607431768211507/3*y, 7*x*y-1";
    const size_t all = PM_NUL_TERMINATED;
    pool p = {{NULL}, 0, PM_OK};
    pm_rational_ideal *q[11] = {NULL};
    pm_string *text = NULL, *coefficient = NULL;
    uint16_t exponents[2];
    TRY(p, pm_rational_ideal_parse_system(0, system, all, options, &q[0]));
    TRY(p, pm_rational_ideal_parse(0, "x/2-y", all, "x,y", options, &q[1]));
    TRY(p, pm_rational_ideal_groebner_basis(q[0], options, &q[2]));
    TRY(p, pm_rational_ideal_print(q[2], options, &text));
    TRY(p, pm_rational_ideal_term(q[2], 0, 1, exponents, 2, &coefficient));
    TRY(p, pm_rational_ideal_in_order(q[1], PM_ORDER_LEX, options, &q[3]));
    TRY(p, pm_rational_ideal_eliminate(q[1], 1, options, &q[4]));
    TRY(p, pm_rational_ideal_radical(q[1], options, &q[5]));
    TRY(p, pm_rational_ideal_intersection(q[1], q[1], options, &q[6]));
    TRY(p, pm_rational_ideal_quotient(q[1], q[1], options, &q[7]));
    TRY(p, pm_rational_ideal_saturation(q[1], q[1], options, &q[8]));
    TRY(p, pm_rational_ideal_normal_forms(q[1], q[0], options, &q[9]));
    TRY(p, pm_rational_ideal_image(q[1], q[1], options, &q[10]));
    TRY(p, pm_rational_ideal_modulo(q[2], 0, options, NEXT(p)));
    for (size_t i = 0; i < 11; ++i) pm_rational_ideal_free(q[i]);
    pm_string_free(coefficient);
    pm_string_free(text);
    return finish(&p);
}

static pm_status surface(const pm_options *options, void *context) {
    (void)context;
    pool p = {{NULL}, 0, PM_OK};
    pm_ideal **given = p.ideals;
    uint64_t point[6];
    PARSE(p, "a*d-b^2, a*f-c^2, d*f-e^2, a*e-b*c, b*e-c*d, b*f-c*e", "a,b,c,d,e,f");
    TRY(p, pm_ideal_veronese_surface(given[0], options, NEXT(p)));
    TRY(p, pm_ideal_find_point(given[0], options, point, 6));
    TRY(p, pm_ideal_osculating_space(given[0], point, 6, 2, options, NEXT(p)));
    TRY(p, pm_ideal_parametrize(given[0], NULL, NULL, 0, options, NEXT(p)));
    return finish(&p);
}

// Large enough for shared supports, random combinations and the growth of hash tables.
static pm_status branching_curve(const pm_options *options, void *curve) {
    pool p = {{NULL}, 0, PM_OK};
    pm_reconstruction *found = NULL;
    TRY(p, pm_curve_ideal(curve, NEXT(p)));
    TRY(p, pm_curve_reconstruct_by_ideals(curve, options, &found));
    pm_reconstruction_free(found);
    return finish(&p);
}

static void sweep(const char *name, sweep_work work, void *context, size_t most) {
    sweep_allocations(name, work, context, most);
    sweep_cancellations(name, work, context, most);
}

int main(void) {
    sweep("affine ideals", affine, NULL, 300);
    sweep("graded ideals", graded, NULL, 300);
    sweep("reading ideals", reading, NULL, SWEEP_ALL);
    sweep("rational ideals", rationals, NULL, 400);
    sweep_memory_limits("rational ideals", rationals, NULL);
    sweep("a Veronese surface", surface, NULL, 100);
    sweep_memory_limits("graded ideals", graded, NULL);
    char *equation = read_case("prime/d3-p101.curve");
    pm_curve *curve;
    CHECK_OK(pm_curve_parse(101, equation, PM_NUL_TERMINATED, NULL, &curve));
    sweep("a branching curve", branching_curve, curve, 4);
    pm_curve_free(curve);
    free(equation);
    return 0;
}
