// Cameras, surfaces and their fit, from C.
#include "surface_scene.h"

static double norm(const double *v) { return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]); }

static void cameras_agree_with_opencv(void) {
    char *text = read_case("cameras/tilted.yml");
    pm_camera *camera = NULL, *pinhole = NULL, *fisheye = NULL;
    double matrix[12], pixel[2], plain[2], back[2];
    CHECK_OK(pm_camera_parse(text, PM_NUL_TERMINATED, &camera));
    CHECK_OK(pm_camera_matrix(camera, matrix));
    CHECK_OK(pm_camera_from_matrix(matrix, &pinhole));
    CHECK_OK(pm_camera_project(camera, 0.024, 0.901, -0.712, pixel));
    CHECK(hypot(pixel[0] - 155.203624771, pixel[1] - 273.231871280) < 1e-6);
    CHECK_OK(pm_camera_project(pinhole, 0.024, 0.901, -0.712, plain));
    CHECK_OK(pm_camera_undistort(camera, pixel[0], pixel[1], back));
    CHECK(hypot(back[0] - plain[0], back[1] - plain[1]) < 1e-6);
    CHECK_OK(pm_camera_distort(camera, plain[0], plain[1], back));
    CHECK(hypot(back[0] - pixel[0], back[1] - pixel[1]) < 1e-6);

    const double none[12] = {0}, identity[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    CHECK_OK(pm_camera_new(INTRINSICS, PM_LENS_FISHEYE, none, 4, identity, 9, SHIFT, &fisheye));
    CHECK_OK(pm_camera_project(fisheye, 5, 0, 0, pixel));
    CHECK(fabs(pixel[0] - 320 - 400 * atan(1.0)) < 1e-9);
    CHECK_FAILS(pm_camera_project(fisheye, 0, 0, -6, pixel), PM_INVALID_INPUT, "does not see");
    CHECK_FAILS(pm_camera_from_matrix(none, &camera), PM_INVALID_INPUT, "singular");
    CHECK_FAILS(pm_camera_new(INTRINSICS, 9, none, 4, identity, 9, SHIFT, &camera), PM_INVALID_INPUT, "PM_LENS_");
    CHECK_FAILS(pm_camera_new(INTRINSICS, PM_LENS_STANDARD, NULL, 0, identity, 4, SHIFT, &camera),
                PM_INVALID_INPUT, "3 or 9");
    pm_camera_free(fisheye);
    pm_camera_free(pinhole);
    pm_camera_free(camera);
    free(text);
}

static void a_ball_comes_back(void) {
    pm_views *views = NULL;
    pm_surface_fit *fit = NULL;
    pm_surface_options settings;
    CHECK_OK(make_views(true, &views));
    CHECK_OK(pm_surface_options_init(&settings, sizeof settings));
    settings.degree = 2;
    CHECK_OK(pm_views_fit(views, PM_DOMAIN_SPHERE, &settings, NULL, &fit));

    pm_surface_summary summary;
    double rms[VIEWS], point[3], normal[3];
    CHECK_OK(pm_surface_fit_summarize(fit, &summary, sizeof summary));
    CHECK(summary.warnings == 0 && summary.rms < 0.3 && summary.followed == 0);
    CHECK(pm_surface_fit_view_count(fit) == pm_views_count(views));
    CHECK_OK(pm_surface_fit_view_rms(fit, rms, VIEWS));
    CHECK(rms[2] < 0.3);

    pm_surface *ball = NULL;
    CHECK_OK(pm_surface_fit_surface(fit, &ball));
    CHECK(pm_surface_domain(ball) == PM_DOMAIN_SPHERE && pm_surface_degree(ball) == 2);
    CHECK_OK(pm_surface_evaluate(ball, 1, 2, 3, point));
    CHECK_OK(pm_surface_normal(ball, 1, 2, 3, normal));
    CHECK(fabs(norm(point) - BALL_RADIUS) < 0.02 && fabs(BALL_RADIUS * normal[2] - point[2]) < 0.05);

    pm_mesh *mesh = NULL;
    pm_string *file = NULL;
    CHECK_OK(pm_surface_mesh(ball, 32, NULL, &mesh));
    CHECK(pm_mesh_triangle_count(mesh) == 32 && pm_mesh_vertex_count(mesh) == 18);
    const uint32_t last = pm_mesh_triangles(mesh)[3 * 32 - 1];
    CHECK(fabs(norm(pm_mesh_vertices(mesh) + 3 * last) - BALL_RADIUS * norm(pm_mesh_normals(mesh))) < 0.02);
    CHECK_FAILS(pm_mesh_print(mesh, 0, NULL, &file), PM_INVALID_INPUT, "PM_MESH_");
    CHECK_OK(pm_mesh_print(mesh, PM_MESH_PLY, NULL, &file));
    CHECK(strstr(pm_string_data(file), "element face 32\n") != NULL);

    pm_camera *camera = NULL;
    pm_strokes *strokes = NULL;
    CHECK_FAILS(pm_surface_fit_camera(fit, VIEWS, &camera), PM_INVALID_INPUT, "no view 3");
    CHECK_OK(pm_surface_fit_camera(fit, 1, &camera));
    CHECK_OK(pm_surface_contour(ball, camera, NULL, &strokes));
    CHECK(pm_strokes_count(strokes) == 1 && !pm_strokes_is_hidden(strokes, 0) && !pm_strokes_is_border(strokes, 0));
    const double *end = pm_strokes_points(strokes, 0) + 2 * (pm_strokes_point_count(strokes, 0) - 1);
    CHECK(fabs(hypot(end[0] - 320, end[1] - 320) - CIRCLE_RADIUS) < 1 && pm_strokes_points(strokes, 1) == NULL);

    settings.flags = PM_SURFACE_POLYNOMIAL | PM_SURFACE_RATIONAL;
    CHECK_FAILS(pm_views_fit(views, PM_DOMAIN_TRIANGLE, &settings, NULL, &fit), PM_INVALID_INPUT, "flags");
    CHECK_FAILS(pm_views_fit(views, 0, NULL, NULL, &fit), PM_INVALID_INPUT, "PM_DOMAIN_");
    pm_strokes_free(strokes);
    pm_camera_free(camera);
    pm_string_free(file);
    pm_mesh_free(mesh);
    pm_surface_free(ball);
    pm_surface_fit_free(fit);
    pm_views_free(views);
}

static void one_view_is_ambiguous(void) {
    pm_views *views = NULL;
    pm_surface_fit *fit = NULL;
    CHECK_OK(pm_views_new(&views));
    CHECK_FAILS(pm_views_add_outline(views, SHIFT, PM_COORDINATE_DOUBLE, 1, 0, NULL), PM_INVALID_INPUT, "no view yet");
    CHECK_OK(add_view(views, 0, true));
    CHECK_FAILS(pm_views_fit(views, PM_DOMAIN_SPHERE, NULL, NULL, &fit), PM_AMBIGUOUS, "depth");
    CHECK(strcmp(pm_status_message(PM_AMBIGUOUS), "ambiguous") == 0);
    pm_views_free(views);
}

static void a_patch_crosses_as_net_coefficients_and_text(void) {
    static const char text[] = "# domain: triangle\ns^2\n2*s*t\nu^2+1e-3*t*u\n(s+t+u)^2";
    pm_surface *read = NULL, *from_net = NULL, *from_numbers = NULL;
    pm_string *printed = NULL;
    double net[24], coefficients[24], pixel[2], point[3];
    CHECK(pm_domain_coefficient_count(PM_DOMAIN_TRIANGLE, 2) == 6);
    CHECK_OK(pm_surface_parse(text, PM_NUL_TERMINATED, NULL, &read));
    CHECK_OK(pm_surface_control_net(read, net, 24));
    CHECK_OK(pm_surface_from_control_net(PM_DOMAIN_TRIANGLE, 2, net, 24, &from_net));
    CHECK_OK(pm_surface_coefficients(from_net, coefficients, 24));
    CHECK_OK(pm_surface_new(PM_DOMAIN_TRIANGLE, 2, coefficients, 24, &from_numbers));
    CHECK_OK(pm_surface_print(from_numbers, &printed));
    CHECK(strcmp(pm_string_data(printed),
                 "# domain: triangle\ns^2\n2*s*t\n1e-3*t*u+u^2\ns^2+2*s*t+2*s*u+t^2+2*t*u+u^2") == 0);
    CHECK_FAILS(pm_surface_control_net(read, net, 18), PM_INVALID_INPUT, "wrong length");

    pm_camera *camera = NULL;
    pm_real_map *map = NULL;
    CHECK_OK(pm_camera_parse("1 0 0 0\n0 1 0 0\n0 0 1 4", PM_NUL_TERMINATED, &camera));
    CHECK_OK(pm_surface_real_map(read, camera, &map));
    CHECK_OK(pm_real_map_evaluate(map, 1, 2, 3, pixel));
    CHECK_OK(pm_surface_evaluate(read, 1, 2, 3, point));
    CHECK(fabs(pixel[1] - point[1] / (point[2] + 4)) < 1e-12);
    pm_real_map_free(map);
    pm_camera_free(camera);
    pm_string_free(printed);
    pm_surface_free(from_numbers);
    pm_surface_free(from_net);
    pm_surface_free(read);
}

int main(void) {
    cameras_agree_with_opencv();
    a_ball_comes_back();
    one_view_is_ambiguous();
    a_patch_crosses_as_net_coefficients_and_text();
    return 0;
}
