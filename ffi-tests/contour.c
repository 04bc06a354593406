// Fitting from arrays of every layout, what a real map offers, and reconstruction from an equation.
#include "check.h"

#include <math.h>

enum { MOST = 6000 };

static pm_real_map *planted(void) {
    char *text = read_case("contours/d2-seed101.map");
    pm_real_map *map;
    CHECK_OK(pm_real_map_parse(text, PM_NUL_TERMINATED, NULL, &map));
    free(text);
    return map;
}

static void check_same_cusps(const pm_real_map *truth, const pm_fit *fit) {
    pm_real_map *map;
    pm_points *expected, *found;
    CHECK_OK(pm_fit_map(fit, 0, &map));
    CHECK_OK(pm_real_map_cusps(truth, &expected));
    CHECK_OK(pm_real_map_cusps(map, &found));
    CHECK(pm_points_count(found) == 3 && pm_points_dimension(found) == 2);
    for (size_t i = 0; i < 6; i++) {
        const double x = pm_points_data(expected)[i];
        CHECK(fabs(pm_points_data(found)[i] - x) < 2 + 0.05 * fmax(0, fabs(x - 500) - 500));
    }
    pm_points_free(found);
    pm_points_free(expected);
    pm_real_map_free(map);
}

static void fits_every_layout(void) {
    static struct {
        char tag;
        int32_t whole[2];
        float single[2];
        double exact[2];
    } edges[MOST];
    pm_real_map *truth = planted();
    pm_points *lines;
    CHECK_OK(pm_real_map_contour(truth, 0, 0, 1000, 1000, 0.01, &lines));
    const size_t count = pm_points_count(lines), pieces = pm_points_piece_count(lines);
    CHECK(count < MOST && pm_points_piece_start(lines, pieces) == count);
    for (size_t i = 0; i < 2 * count; i++) {
        const double x = pm_points_data(lines)[i];
        edges[i / 2].whole[i % 2] = (int32_t)lround(x);
        edges[i / 2].single[i % 2] = (float)x;
        edges[i / 2].exact[i % 2] = x;
    }
    for (pm_coordinate_type type = PM_COORDINATE_INT32; type <= PM_COORDINATE_DOUBLE; type++) {
        pm_samples *samples;
        CHECK_OK(pm_samples_new(&samples));
        for (size_t piece = 0; piece < pieces; piece++) {
            const size_t start = pm_points_piece_start(lines, piece);
            const void *first[] = {edges[start].whole, edges[start].single, edges[start].exact};
            const size_t length = pm_points_piece_start(lines, piece + 1) - start;
            CHECK_OK(pm_samples_add(samples, first[type - 1], type, length, sizeof edges[0]));
        }
        const float stray[] = {-200, -300}, normal[] = {0, 1};
        CHECK_OK(pm_samples_add_with_normals(samples, stray, PM_COORDINATE_FLOAT, 1, 0, normal,
                                             PM_COORDINATE_FLOAT, 0));
        pm_fit_options fit_options;
        CHECK_OK(pm_fit_options_init(&fit_options, sizeof fit_options));
        fit_options.sigma = 0.3;
        fit_options.start = type == PM_COORDINATE_FLOAT ? truth : NULL;
        pm_fit *fit;
        CHECK_OK(pm_samples_fit(samples, 2, &fit_options, NULL, &fit));
        check_same_cusps(truth, fit);

        pm_fit_summary summary;
        static uint8_t mask[MOST];
        CHECK_OK(pm_fit_summarize(fit, &summary, sizeof summary));
        CHECK(summary.inlier_count == count && summary.effort > 0 && summary.warnings == 0);
        CHECK(type == PM_COORDINATE_INT32 ? summary.rms > 0.2 : summary.rms < 0.01);
        CHECK_OK(pm_fit_inliers(fit, mask, pm_fit_sample_count(fit)));
        CHECK(mask[0] == 1 && mask[count] == 0);
        CHECK_FAILS(pm_fit_inliers(fit, mask, count), PM_INVALID_INPUT, "wrong length");
        CHECK_FAILS(pm_samples_fit(samples, 4, NULL, NULL, &fit), PM_GUESS_NEEDED, "guess");
        pm_fit_free(fit);
        pm_samples_free(samples);
    }
    pm_points_free(lines);
    pm_real_map_free(truth);
}

static void refuses_bad_arrays(void) {
    const double points[] = {1, 2, 3, NAN};
    pm_samples *samples;
    pm_fit *fit = NULL;
    CHECK_OK(pm_samples_new(&samples));
    CHECK_OK(pm_samples_add(samples, NULL, PM_COORDINATE_DOUBLE, 0, 0));
    CHECK_FAILS(pm_samples_add(samples, NULL, PM_COORDINATE_DOUBLE, 1, 0), PM_NULL_POINTER, "points");
    CHECK_FAILS(pm_samples_add(samples, points, 0, 1, 0), PM_INVALID_INPUT, "type");
    CHECK_FAILS(pm_samples_add(samples, points, PM_COORDINATE_DOUBLE, 1, 2), PM_INVALID_INPUT, "stride");
    CHECK_FAILS(pm_samples_add(samples, points, PM_COORDINATE_DOUBLE, SIZE_MAX, 0), PM_INVALID_INPUT, "length");
    CHECK_FAILS(pm_samples_add(samples, points, PM_COORDINATE_DOUBLE, 2, 0), PM_INVALID_INPUT, "NaN");
    CHECK_FAILS(pm_samples_fit(samples, 2, NULL, NULL, &fit), PM_INVALID_INPUT, "too few");
    CHECK(pm_samples_count(samples) == 0 && fit == NULL);
    pm_samples_free(samples);
}

static void reconstructs_the_papers_sextic(void) {
    char *text = read_case("spellings/plain.curve");
    pm_real_curve *curve;
    pm_real_reconstruction *found;
    pm_real_map *map;
    pm_points *sources;
    double mu[3], pencil[24], pixel[2];
    CHECK_OK(pm_real_curve_parse(text, PM_NUL_TERMINATED, NULL, &curve));
    CHECK_OK(pm_real_curve_reconstruct(curve, NULL, &found));
    CHECK_OK(pm_real_reconstruction_mu(found, mu, pm_real_reconstruction_map_count(found)));
    CHECK_OK(pm_real_reconstruction_pencil(found, pencil, 24));
    CHECK(fabs(mu[2] - 45.58270614) < 1e-8 && fabs(pencil[21] + 1632) < 1e-8);
    CHECK_FAILS(pm_real_reconstruction_map(found, 3, &map), PM_INVALID_INPUT, "no map 3");
    CHECK_OK(pm_real_reconstruction_map(found, 2, &map));
    CHECK_OK(pm_real_map_preimages(map, 2, 3, &sources));
    CHECK(pm_points_count(sources) == 4 && pm_points_dimension(sources) == 3);
    const double *last = pm_points_data(sources) + 9;
    CHECK_OK(pm_real_map_evaluate(map, last[0], last[1], last[2], pixel));
    CHECK(hypot(pixel[0] - 2, pixel[1] - 3) < 1e-9);
    CHECK_FAILS(pm_real_map_evaluate(map, 0, 0, 0, pixel), PM_INVALID_INPUT, "no finite pixel");
    pm_points_free(sources);
    pm_real_map_free(map);
    pm_real_reconstruction_free(found);
    pm_real_curve_free(curve);
    free(text);
}

int main(void) {
    fits_every_layout();
    refuses_bad_arrays();
    reconstructs_the_papers_sextic();
    return 0;
}
