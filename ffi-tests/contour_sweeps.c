// Every way of fitting a map, under each sweep.
#include "sweep.h"

typedef struct {
    size_t degree, count;
    double points[2000][2], normals[2000][2];
    pm_real_map *start;
    pm_domain opaque;
    pm_camera *camera;
} scene;

// One row in `stride` of a case.
static void read_scene(scene *scene, size_t degree, size_t stride, const char *name) {
    char *text = read_case(name);
    size_t row = 0;
    scene->degree = degree;
    for (char *line = strchr(text, '\n'); line != NULL; line = strchr(line + 1, '\n')) {
        double *point = scene->points[scene->count];
        if (sscanf(line, "%*d,%lf,%lf", point, point + 1) == 2 && row++ % stride == 0) scene->count++;
        CHECK(scene->count < 2000);
    }
    free(text);
}

static pm_status fit(const pm_options *options, void *context) {
    const scene *scene = context;
    pm_samples *samples = NULL;
    pm_fit *fit = NULL;
    pm_real_map *map = NULL;
    pm_points *seen = NULL, *hidden = NULL;
    pm_fit_options fit_options;
    pm_fit_options_init(&fit_options, sizeof fit_options);
    fit_options.start = scene->start;
    fit_options.opaque = scene->opaque;
    fit_options.camera = scene->camera;
    // Searches are cut short. Those for a cubic map or a patch may then end without a fit.
    fit_options.max_effort = 12;
    const int may_fail = scene->start == NULL && (scene->degree == 3 || scene->opaque == PM_DOMAIN_TRIANGLE);
    pm_status status = pm_samples_new(&samples);
    if (status == PM_OK) status = pm_samples_add(samples, scene->points, PM_COORDINATE_DOUBLE, 1, 0);
    if (status == PM_OK) {
        status = pm_samples_add_with_normals(samples, scene->points + 1, PM_COORDINATE_DOUBLE, scene->count - 1, 0,
                                             scene->normals, PM_COORDINATE_DOUBLE, 0);
    }
    if (status == PM_OK) status = pm_samples_fit(samples, scene->degree, &fit_options, options, &fit);
    if (status == PM_OK) status = pm_fit_map(fit, 0, &map);
    if (status == PM_OK) status = pm_fit_seen(fit, &seen);
    if (status == PM_OK) status = pm_fit_hidden(fit, &hidden);
    pm_points_free(seen);
    pm_points_free(hidden);
    pm_real_map_free(map);
    pm_fit_free(fit);
    pm_samples_free(samples);
    return status == PM_NO_FIT && may_fail ? PM_OK : status;
}

static void read_start(scene *scene, const char *name) {
    char *text = read_case(name);
    CHECK_OK(pm_real_map_parse(text, PM_NUL_TERMINATED, NULL, &scene->start));
    free(text);
}

int main(void) {
    static scene quadratic, cubic, closed, patch;
    read_scene(&quadratic, 2, 2, "contours/d2-seed101.csv");
    sweep_both("fit, d = 2", fit, &quadratic, 30);
    read_scene(&cubic, 3, 2, "contours/d3-seed101.csv");
    sweep_both("search, d = 3", fit, &cubic, 8);
    read_start(&cubic, "contours/d3-seed101.map");
    sweep_both("track, d = 3", fit, &cubic, 15);

    read_scene(&closed, 2, 2, "opaque/closed2-lens/1/edges.csv");
    char *lens = read_case("opaque/lens.yml");
    CHECK_OK(pm_camera_parse(lens, PM_NUL_TERMINATED, &closed.camera));
    closed.opaque = PM_DOMAIN_PLANE;
    sweep_both("opaque, closed", fit, &closed, 15);
    read_scene(&patch, 2, 1, "opaque/patch2-plain/1/edges.csv");
    patch.opaque = PM_DOMAIN_TRIANGLE;
    sweep_both("opaque, patch", fit, &patch, 10);
    read_start(&patch, "opaque/patch2-plain/1/start.map");
    sweep_both("opaque, tracking", fit, &patch, 15);

    free(lens);
    pm_camera_free(closed.camera);
    pm_real_map_free(cubic.start);
    pm_real_map_free(patch.start);
    return 0;
}
