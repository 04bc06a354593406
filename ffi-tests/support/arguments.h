// Valid arguments of every type, for the program that nulls.rs writes.
#ifndef ARGUMENTS_H
#define ARGUMENTS_H

#include "../surface_scene.h"
#include "../sweep.h"

enum { PRIME = 32003 };

static const uint64_t zeros[64];
static uint64_t output[64];
static const char *const some_numbers[18] = {"1", "2", "3", "4", "5", "6", "7", "8", "9",
                                             "1", "2", "3", "4", "5", "6", "7", "8", "9"};

#define EACH_HANDLE(DO)                                                                          \
    DO(curve) DO(map) DO(reconstruction) DO(string) DO(point_table)                              \
    DO(rational_curve) DO(rational_map) DO(rational_reconstruction)                              \
    DO(real_curve) DO(real_map) DO(real_reconstruction) DO(samples) DO(fit) DO(points)           \
    DO(ideal) DO(rational_ideal) DO(hilbert) DO(betti)                                           \
    DO(camera) DO(cameras) DO(surface) DO(mesh) DO(strokes) DO(views) DO(surface_fit) DO(mesh_fit)

#define DECLARE(type) static pm_##type *the_##type;
EACH_HANDLE(DECLARE)

// For each handle type there is one object. The maps and the curves have degree 2.
static void make_arguments(void) {
    static const char forms[] = "s^2-t^2+2*s*u, 2*s*t-3*t*u, s^2+2*t^2+3*u^2";
    static const char conic[] = "x*y-z^2";
    const size_t all = PM_NUL_TERMINATED;
    CHECK_OK(pm_curve_parse(PRIME, conic, all, NULL, &the_curve));
    CHECK_OK(pm_map_parse(PRIME, forms, all, NULL, &the_map));
    CHECK_OK(pm_rational_curve_parse(conic, all, NULL, &the_rational_curve));
    CHECK_OK(pm_rational_map_parse(forms, all, NULL, &the_rational_map));
    CHECK_OK(pm_real_map_parse(forms, all, NULL, &the_real_map));
    CHECK_OK(pm_point_table_parse("x,y\n1,2\n", all, &the_point_table));
    CHECK_OK(pm_ideal_parse(PRIME, PM_ORDER_GREVLEX, "x, y*z", all, "x,y,z", &the_ideal));
    CHECK_OK(pm_ideal_hilbert_series(the_ideal, NULL, &the_hilbert));
    CHECK_OK(pm_ideal_betti_table(the_ideal, NULL, &the_betti));
    CHECK_OK(pm_rational_ideal_parse(PM_ORDER_GREVLEX, "x, y*z", all, "x,y,z", NULL, &the_rational_ideal));

    CHECK_OK(pm_camera_parse("1 0 0 0\n0 1 0 0\n0 0 1 4", all, &the_camera));
    CHECK_OK(pm_cameras_parse("1 0 0 0\n0 1 0 0\n0 0 1 4", all, 0, 0, NULL, &the_cameras));
    CHECK_OK(pm_surface_from_control_net(PM_DOMAIN_TRIANGLE, 1, CORNERS, 12, &the_surface));
    CHECK_OK(pm_surface_mesh(the_surface, 1, NULL, &the_mesh));
    CHECK_OK(pm_surface_contour(the_surface, the_camera, NULL, &the_strokes));
    CHECK_OK(make_views(false, &the_views));
    const pm_surface_options following = {sizeof following, the_surface, 0, 0, 0};
    CHECK_OK(pm_views_fit(the_views, PM_DOMAIN_TRIANGLE, &following, NULL, &the_surface_fit));

    pm_views *ball = NULL;
    const pm_mesh_options coarse = coarsest_mesh(PM_MESH_FIT_QUICK);
    CHECK_OK(make_views(true, &ball));
    CHECK_OK(pm_views_fit_mesh(ball, &coarse, NULL, &the_mesh_fit));
    pm_views_free(ball);

    pm_curve *sextic = NULL;
    CHECK_OK(pm_map_branch(the_map, NULL, &sextic));
    CHECK_OK(pm_curve_reconstruct(sextic, NULL, &the_reconstruction));
    pm_curve_free(sextic);
    pm_rational_curve *exact = NULL;
    CHECK_OK(pm_rational_map_branch(the_rational_map, NULL, &exact));
    CHECK_OK(pm_rational_curve_reconstruct(exact, NULL, &the_rational_reconstruction));
    CHECK_OK(pm_rational_curve_print(exact, &the_string));
    pm_rational_curve_free(exact);
    CHECK_OK(pm_real_curve_parse(pm_string_data(the_string), all, NULL, &the_real_curve));
    CHECK_OK(pm_real_curve_reconstruct(the_real_curve, NULL, &the_real_reconstruction));

    pm_fit_options tracking;
    CHECK_OK(pm_fit_options_init(&tracking, sizeof tracking));
    tracking.start = the_real_map;
    tracking.sigma = 0.0001;
    double box[4];
    CHECK_OK(pm_real_map_overview(the_real_map, box));
    CHECK_OK(pm_real_map_contour(the_real_map, box[0], box[1], box[2], box[3], 1e-4, &the_points));
    CHECK_OK(pm_samples_new(&the_samples));
    CHECK_OK(pm_samples_add(the_samples, pm_points_data(the_points), PM_COORDINATE_DOUBLE,
                            pm_points_count(the_points), 0));
    CHECK_OK(pm_samples_fit(the_samples, 2, &tracking, NULL, &the_fit));
}

static int faults;

// Goes on after a fault, so that one run shows them all.
#define REFUSES(call, name)                                                                      \
    do {                                                                                         \
        if ((call) != PM_NULL_POINTER || strstr(pm_last_error_message(), name) == NULL) {        \
            faults++;                                                                            \
            fprintf(stderr, "%s: %s\n", #call, pm_last_error_message());                         \
        }                                                                                        \
        CHECK(memcmp(output, zeros, sizeof output) == 0);                                        \
    } while (0)

// Gives the exit code.
static int free_arguments(void) {
#define FREE(type) pm_##type##_free(the_##type);
    EACH_HANDLE(FREE)
    CHECK(live_blocks() == 0);
    return faults > 0;
}

#endif
