// Every function that reads a text, under each sweep.
#include "sweep.h"

#define TRY(call) (status = status == PM_OK ? (call) : status)
#define ALL PM_NUL_TERMINATED

static pm_status curve(const pm_options *options, void *text) {
    pm_status status = PM_OK;
    pm_string *strings[3] = {NULL};
    pm_curve *modular = NULL;
    pm_rational_curve *rational = NULL;
    TRY(pm_text_curve_variables(101, text, ALL, "z,y,x", &strings[0]));
    TRY(pm_text_curve_variables_with_options(101, text, ALL, NULL, options, &strings[1]));
    TRY(pm_text_curve_notes(0, text, ALL, NULL, options, &strings[2]));
    TRY(pm_curve_parse_with_options(101, text, ALL, NULL, options, &modular));
    TRY(pm_rational_curve_parse_with_options(text, ALL, NULL, options, &rational));
    for (size_t i = 0; i < 3; ++i) pm_string_free(strings[i]);
    pm_curve_free(modular);
    pm_rational_curve_free(rational);
    return status;
}

static pm_status map(const pm_options *options, void *text) {
    pm_status status = PM_OK;
    pm_string *strings[3] = {NULL};
    pm_map *modular = NULL;
    pm_rational_map *rational = NULL;
    pm_real_map *real = NULL;
    TRY(pm_text_map_variables(101, text, ALL, NULL, &strings[0]));
    TRY(pm_text_map_variables_with_options(101, text, ALL, NULL, options, &strings[1]));
    TRY(pm_text_map_notes(101, text, ALL, NULL, options, &strings[2]));
    TRY(pm_map_parse_with_options(101, text, ALL, NULL, options, &modular));
    TRY(pm_rational_map_parse_with_options(text, ALL, NULL, options, &rational));
    TRY(pm_real_map_parse_with_options(text, ALL, NULL, options, &real));
    for (size_t i = 0; i < 3; ++i) pm_string_free(strings[i]);
    pm_map_free(modular);
    pm_rational_map_free(rational);
    pm_real_map_free(real);
    return status;
}

static pm_status table(const pm_options *options, void *text) {
    pm_status status = PM_OK;
    pm_point_table *plain = NULL, *limited = NULL;
    pm_string *notes = NULL;
    TRY(pm_point_table_parse(text, ALL, &plain));
    TRY(pm_point_table_parse_with_options(text, ALL, NULL, options, &limited));
    TRY(pm_point_table_notes(limited, &notes));
    pm_string_free(notes);
    pm_point_table_free(plain);
    pm_point_table_free(limited);
    return status;
}

static pm_status system_notes(const pm_options *options, void *text) {
    pm_string *notes = NULL;
    pm_status status = pm_text_system_notes(text, ALL, options, &notes);
    pm_string_free(notes);
    return status;
}

static void sweep(const char *name, sweep_work work, const char *text, size_t most) {
    sweep_allocations(name, work, (void *)text, most);
    sweep_cancellations(name, work, (void *)text, most);
}

int main(void) {
    // Not UTF-8, and cut inside a number, so that it is decoded and then read twice.
    sweep("a curve", curve, "F(x,y,z) = (x+y/2+z)^4 - 3x\xb2 (y+z)^2 + 1234\n5678*z^4", SWEEP_ALL);
    sweep("a drawn curve", curve, "i1 : B\n\n     1 2\no1 = -x  + y*z\n     2", SWEEP_ALL);
    sweep("a long expansion", curve, "(x+2*y+3*z)^40", 30);
    sweep("a map", map, "R = QQ[a,b,c]\n(a+b)^2\n+c^2\nb^2\nc^2", SWEEP_ALL);
    sweep("a matrix", map, "o1 = | s2 t2+\n     ---------\n     su u2 |", SWEEP_ALL);
    sweep("a table", table, "Cup\npiece,x (\xb5m),y,nx,ny\nrim,1,2,0,1\nfoot,3,4,1,0", SWEEP_ALL);
    sweep("an array", table, "[[[1, 2], [3, 4]], [[5, 6]]]", SWEEP_ALL);
    sweep("polygons", table, "{\"shapes\": [{\"points\": [[1, 2], [3, 4]]}]}", SWEEP_ALL);
    sweep("a system", system_notes, "x(1),y\n0\nx(1)/3-y // a line", SWEEP_ALL);
    sweep_memory_limits("a map", map, "(s+t/3)^2, t^2, u^2");
    return 0;
}
