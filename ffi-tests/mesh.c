// From masks to a mesh: its answers and refusals, and both sweeps.
#include "surface_scene.h"
#include "sweep.h"

// Rows of the mask are padded, and the padding is white.
enum { SIDE = 80, STRIDE = 85 };
static const double SMALL[9] = {120, 0, 40, 0, 120, 40, 0, 0, 1};
static uint8_t mask[SIDE * STRIDE];

static void draw_ball(void) {
    for (int i = 0; i < SIDE * STRIDE; i++) {
        const int x = i % STRIDE, y = i / STRIDE;
        mask[i] = x >= SIDE ? 255 : hypot(x - 40, y - 40) < 120 * FAR_TANGENT ? 1 : 0;
    }
}

static pm_status add_mask(pm_views *views, int view, const pm_options *options) {
    pm_camera *camera = NULL;
    pm_status status = pm_camera_new(SMALL, PM_LENS_STANDARD, NULL, 0, TURNS[view], 3, FAR_SHIFT, &camera);
    if (status == PM_OK) status = pm_views_add_mask(views, camera, mask, SIDE, SIDE, STRIDE, options);
    pm_camera_free(camera);
    return status;
}

static pm_status trace(const pm_options *options, void *unused) {
    (void)unused;
    pm_views *views = NULL;
    pm_status status = pm_views_new(&views);
    if (status == PM_OK) status = add_mask(views, 0, options);
    pm_views_free(views);
    return status;
}

typedef struct {
    const pm_views *views;
    pm_mesh_options settings;
} job;

static pm_status fit(const pm_options *options, void *context) {
    const job *wanted = context;
    pm_mesh_fit *found = NULL;
    pm_mesh *mesh = NULL;
    pm_camera *camera = NULL;
    pm_status status = pm_views_fit_mesh(wanted->views, &wanted->settings, options, &found);
    if (status == PM_OK) status = pm_mesh_fit_mesh(found, &mesh);
    if (status == PM_OK) status = pm_mesh_fit_camera(found, 0, &camera);
    pm_camera_free(camera);
    pm_mesh_free(mesh);
    pm_mesh_fit_free(found);
    return status;
}

static pm_mesh_summary summary_of(const pm_views *views, const pm_mesh_options *settings) {
    pm_mesh_fit *found = NULL;
    pm_mesh_summary summary;
    double rms[VIEWS];
    CHECK_OK(pm_views_fit_mesh(views, settings, NULL, &found));
    CHECK_OK(pm_mesh_fit_summarize(found, &summary, sizeof summary));
    CHECK_OK(pm_mesh_fit_view_rms(found, rms, pm_mesh_fit_view_count(found)));
    CHECK(rms[0] < 1 && summary.parts == 1 && summary.handles == 0 && summary.contradicting_view == -1);
    pm_mesh_fit_free(found);
    return summary;
}

int main(void) {
    draw_ball();
    pm_views *views = NULL;
    CHECK_OK(pm_views_new(&views));
    // A window of frames: 0, 0, 0, 2 becomes 0, 0, 2 and then 0, 1, 2.
    for (int k = 0; k < 4; k++) CHECK_OK(add_mask(views, k < 3 ? 0 : 2, NULL));
    CHECK_OK(pm_views_remove(views, 0));
    CHECK_OK(add_mask(views, 1, NULL));
    CHECK(pm_views_replace(views, 3) == PM_INVALID_INPUT && pm_views_remove(views, 4) == PM_INVALID_INPUT);
    CHECK_OK(pm_views_replace(views, 1));
    CHECK(pm_views_count(views) == VIEWS);

    pm_mesh_options settings;
    CHECK_OK(pm_mesh_options_init(&settings, sizeof settings));
    settings.flags = PM_MESH_FIT_QUICK;
    settings.triangles = 1000;
    const double volume = 16 * atan(1.0) / 3 * pow(BALL_RADIUS, 3), ground[4] = {0, 0, 1, 2};
    const pm_mesh_summary whole = summary_of(views, &settings);
    CHECK(fabs(whole.volume / volume - 1) < 0.05 && whole.predicted_error == -1);

    pm_mesh_fit *found = NULL;
    settings.flags = 64;
    CHECK(pm_views_fit_mesh(views, &settings, NULL, &found) == PM_INVALID_INPUT && found == NULL);
    pm_camera *camera = NULL;
    CHECK_OK(pm_camera_new(SMALL, PM_LENS_STANDARD, NULL, 0, TURNS[0], 3, FAR_SHIFT, &camera));
    CHECK(pm_views_add_mask(views, camera, mask, SIDE, SIDE, SIDE - 1, NULL) == PM_INVALID_INPUT);
    CHECK(pm_views_add_mask(views, camera, mask, SIDE, SIDE, SIZE_MAX, NULL) == PM_INVALID_INPUT);
    CHECK(pm_views_add_mask(views, camera, mask, 0, SIDE, 0, NULL) == PM_INVALID_INPUT);
    pm_camera_free(camera);

    job quick = {views, coarsest_mesh(PM_MESH_FIT_QUICK)}, full = {views, coarsest_mesh(PM_MESH_FIT_REFINE_CAMERAS)};
    full.settings.ground = ground;
    sweep_both("a mask", trace, NULL, SWEEP_ALL);
    sweep_both("a quick mesh", fit, &quick, 60);
    sweep_both("a mesh with all options", fit, &full, 15);
    pm_views_free(views);
    return 0;
}
