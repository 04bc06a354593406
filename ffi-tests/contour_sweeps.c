// Every function on real maps that allocates or reports progress, under each sweep.
#include "sweep.h"

typedef struct {
    size_t degree, count;
    double points[500][2];
    pm_real_map *start;
} scene;

// Every second row of a case, which is enough to fit.
static void read_scene(scene *scene, size_t degree, const char *name) {
    char *text = read_case(name);
    size_t row = 0;
    scene->degree = degree;
    for (char *line = strchr(text, '\n'); line != NULL; line = strchr(line + 1, '\n')) {
        double *point = scene->points[scene->count];
        if (sscanf(line, "%*d,%lf,%lf", point, point + 1) == 2 && row++ % 2 == 0) scene->count++;
    }
    free(text);
}

static pm_status fit(const pm_options *options, void *context) {
    const scene *scene = context;
    pm_samples *samples = NULL;
    pm_fit *fit = NULL;
    pm_real_map *map = NULL;
    pm_fit_options fit_options;
    pm_fit_options_init(&fit_options, sizeof fit_options);
    fit_options.start = scene->start;
    // A search for a cubic map is cut short, and may then end without a fit.
    fit_options.max_effort = 12;
    pm_status status = pm_samples_new(&samples);
    if (status == PM_OK) status = pm_samples_add(samples, scene->points, PM_COORDINATE_DOUBLE, scene->count, 0);
    if (status == PM_OK) status = pm_samples_fit(samples, scene->degree, &fit_options, options, &fit);
    if (status == PM_OK) status = pm_fit_map(fit, 0, &map);
    pm_real_map_free(map);
    pm_fit_free(fit);
    pm_samples_free(samples);
    return status == PM_NO_FIT && scene->degree == 3 && scene->start == NULL ? PM_OK : status;
}

static pm_status examine(const pm_options *options, void *forms) {
    (void)options;
    pm_real_map *map = NULL, *copy = NULL;
    pm_points *lists[4] = {NULL, NULL, NULL, NULL};
    pm_string *text = NULL;
    double values[18];
    pm_status status = pm_real_map_parse(forms, PM_NUL_TERMINATED, NULL, &map);
    if (status == PM_OK) status = pm_real_map_coefficients(map, values, 18);
    if (status == PM_OK) status = pm_real_map_new(2, values, 18, &copy);
    if (status == PM_OK) status = pm_real_map_print(copy, &text);
    if (status == PM_OK) status = pm_real_map_preimages(map, 500, 500, &lists[0]);
    if (status == PM_OK) status = pm_real_map_contour(map, 0, 0, 1000, 1000, 1, &lists[1]);
    if (status == PM_OK) status = pm_real_map_cusps(map, &lists[2]);
    if (status == PM_OK) status = pm_real_map_nodes(map, &lists[3]);
    if (status == PM_OK) status = pm_real_map_overview(map, values);
    for (size_t i = 0; i < 4; i++) pm_points_free(lists[i]);
    pm_string_free(text);
    pm_real_map_free(copy);
    pm_real_map_free(map);
    return status;
}

static pm_status reconstruct(const pm_options *options, void *equation) {
    pm_real_curve *curve = NULL;
    pm_real_reconstruction *found = NULL;
    pm_real_map *map = NULL;
    pm_status status = pm_real_curve_parse(equation, PM_NUL_TERMINATED, NULL, &curve);
    if (status == PM_OK) status = pm_real_curve_reconstruct(curve, options, &found);
    if (status == PM_OK) status = pm_real_reconstruction_map(found, 0, &map);
    pm_real_map_free(map);
    pm_real_reconstruction_free(found);
    pm_real_curve_free(curve);
    return status;
}

static void sweep_both(const char *name, sweep_work work, void *context, size_t most) {
    sweep_allocations(name, work, context, most);
    sweep_cancellations(name, work, context, most);
}

int main(void) {
    static scene quadratic, cubic;
    read_scene(&quadratic, 2, "contours/d2-seed101.csv");
    read_scene(&cubic, 3, "contours/d3-seed101.csv");
    char *texts[] = {read_case("contours/d2-seed101.map"), read_case("contours/d3-seed101.map"),
                     read_case("spellings/plain.curve"), read_case("contours/d3.curve")};
    sweep_both("fit, d = 2", fit, &quadratic, 30);
    sweep_both("search, d = 3", fit, &cubic, 8);
    CHECK_OK(pm_real_map_parse(texts[1], PM_NUL_TERMINATED, NULL, &cubic.start));
    sweep_both("track, d = 3", fit, &cubic, 15);
    sweep_allocations("geometry of a real map", examine, texts[0], 10);
    sweep_both("real maps, d = 2", reconstruct, texts[2], 15);
    sweep_both("real maps, d = 3", reconstruct, texts[3], 2);
    pm_real_map_free(cubic.start);
    for (size_t i = 0; i < 4; i++) free(texts[i]);
    return 0;
}
