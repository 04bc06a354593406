// Cameras, surfaces and their fit when memory runs out, and when they are cancelled.
#include "surface_scene.h"
#include "sweep.h"

typedef struct {
    pm_domain domain;
    pm_surface_options settings;
} job;

static pm_status fit(const pm_options *options, void *context) {
    const job *wanted = context;
    pm_views *views = NULL;
    pm_surface_fit *found = NULL;
    pm_surface *surface = NULL;
    pm_camera *camera = NULL;
    pm_status status = make_views(wanted->domain != PM_DOMAIN_TRIANGLE, &views);
    if (status == PM_OK) status = pm_views_fit(views, wanted->domain, &wanted->settings, options, &found);
    if (status == PM_OK) status = pm_surface_fit_surface(found, &surface);
    if (status == PM_OK) status = pm_surface_fit_camera(found, 0, &camera);
    pm_camera_free(camera);
    pm_surface_free(surface);
    pm_surface_fit_free(found);
    pm_views_free(views);
    return status;
}

static pm_status read_cameras(const pm_options *options, void *text) {
    (void)options;
    pm_camera *camera = NULL, *pinhole = NULL;
    double matrix[12];
    pm_status status = pm_camera_parse(text, PM_NUL_TERMINATED, &camera);
    if (status == PM_OK) status = pm_camera_matrix(camera, matrix);
    if (status == PM_OK) status = pm_camera_from_matrix(matrix, &pinhole);
    pm_camera_free(pinhole);
    pm_camera_free(camera);
    return status;
}

static pm_status convert(const pm_options *options, void *unused) {
    static const char text[] = "# domain: square\ns\nt\ns*t\n1";
    (void)unused;
    pm_surface *read = NULL, *from_net = NULL, *from_numbers = NULL;
    pm_mesh *mesh = NULL;
    pm_string *printed = NULL, *file = NULL;
    double numbers[16];
    pm_status status = pm_surface_parse(text, PM_NUL_TERMINATED, options, &read);
    if (status == PM_OK) status = pm_surface_control_net(read, numbers, 16);
    if (status == PM_OK) status = pm_surface_from_control_net(PM_DOMAIN_SQUARE, 1, numbers, 16, &from_net);
    if (status == PM_OK) status = pm_surface_coefficients(from_net, numbers, 16);
    if (status == PM_OK) status = pm_surface_new(PM_DOMAIN_SQUARE, 1, numbers, 16, &from_numbers);
    if (status == PM_OK) status = pm_surface_print(from_numbers, &printed);
    if (status == PM_OK) status = pm_surface_evaluate(read, 0.5, 0.5, 0, numbers);
    if (status == PM_OK) status = pm_surface_normal(read, 0.5, 0.5, 0, numbers);
    if (status == PM_OK) status = pm_surface_mesh(read, 8, options, &mesh);
    if (status == PM_OK) status = pm_mesh_print(mesh, PM_MESH_OBJ, options, &file);
    pm_string_free(file);
    pm_string_free(printed);
    pm_mesh_free(mesh);
    pm_surface_free(from_numbers);
    pm_surface_free(from_net);
    pm_surface_free(read);
    return status;
}

static pm_status look(const pm_options *options, void *surface) {
    pm_camera *camera = NULL;
    pm_strokes *strokes = NULL;
    pm_real_map *map = NULL;
    pm_status status = pm_camera_new(INTRINSICS, PM_LENS_STANDARD, NULL, 0, TURNS[0], 3, SHIFT, &camera);
    if (status == PM_OK) status = pm_surface_real_map(surface, camera, &map);
    if (status == PM_OK) status = pm_surface_contour(surface, camera, options, &strokes);
    pm_strokes_free(strokes);
    pm_real_map_free(map);
    pm_camera_free(camera);
    return status;
}

static void sweep_fit(const char *name, pm_domain domain, uint64_t degree, const pm_surface *start, size_t most) {
    job wanted = {domain, {sizeof wanted.settings, start, degree, 0, start ? PM_SURFACE_REFINE_CAMERAS : 0}};
    sweep_both(name, fit, &wanted, most);
}

int main(void) {
    char *calibration = read_case("cameras/tilted.yml");
    pm_surface *roman = NULL, *triangle = NULL, *ball = NULL;
    CHECK_OK(pm_surface_parse("# domain: plane\nt*u\ns*u\ns*t\ns^2+t^2+u^2", PM_NUL_TERMINATED, NULL, &roman));
    CHECK_OK(pm_surface_parse("# domain: sphere\n3*s\n3*t\n3*u\n1", PM_NUL_TERMINATED, NULL, &ball));
    CHECK_OK(pm_surface_from_control_net(PM_DOMAIN_TRIANGLE, 1, CORNERS, 12, &triangle));
    sweep_allocations("cameras", read_cameras, calibration, SWEEP_ALL);
    sweep_both("forms of a surface", convert, NULL, SWEEP_ALL);
    sweep_both("a surface in a camera", look, roman, 20);
    sweep_fit("a triangle", PM_DOMAIN_TRIANGLE, 1, NULL, 25);
    sweep_fit("a triangle, followed", PM_DOMAIN_TRIANGLE, 1, triangle, 40);
    sweep_fit("a closed surface", PM_DOMAIN_PLANE, 2, NULL, 4);
    sweep_fit("a ball", PM_DOMAIN_SPHERE, 1, NULL, 12);
    sweep_fit("a ball, followed", PM_DOMAIN_SPHERE, 1, ball, 6);
    pm_surface_free(ball);
    pm_surface_free(triangle);
    pm_surface_free(roman);
    free(calibration);
    return 0;
}
