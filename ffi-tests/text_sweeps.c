// The reader's own functions, with each allocation failing in turn.
#include "sweep.h"

static pm_status curve(const pm_options *options, void *text) {
    (void)options;
    pm_string *description = NULL;
    pm_status status = pm_text_curve_variables(101, text, PM_NUL_TERMINATED, "z,y,x", &description);
    pm_string_free(description);
    return status;
}

static pm_status map(const pm_options *options, void *text) {
    (void)options;
    pm_string *description = NULL;
    pm_status status = pm_text_map_variables(101, text, PM_NUL_TERMINATED, NULL, &description);
    pm_string_free(description);
    return status;
}

static pm_status table(const pm_options *options, void *text) {
    (void)options;
    pm_point_table *points = NULL;
    pm_status status = pm_point_table_parse(text, PM_NUL_TERMINATED, &points);
    pm_point_table_free(points);
    return status;
}

int main(void) {
    // Not UTF-8, and cut inside a number, so that it is decoded and then read twice.
    char equation[] = "F(x,y,z) = (x+y/2+z)^4 - 3x\xb2 (y+z)^2 + 1234\n5678*z^4";
    char forms[] = "R = QQ[a,b,c]\n(a+b)^2\n+c^2\nb^2\nc^2";
    char csv[] = "piece,x (\xb5m),y,nx,ny\nrim,1,2,0,1\nfoot,3,4,1,0";
    sweep_allocations("curve", curve, equation, SWEEP_ALL);
    sweep_allocations("map", map, forms, SWEEP_ALL);
    sweep_allocations("table", table, csv, SWEEP_ALL);
    return 0;
}
