// Three cameras, with the outlines that they have of a ball or of a flat triangle.
#ifndef SURFACE_SCENE_H
#define SURFACE_SCENE_H

#include "check.h"

#include <math.h>

enum { VIEWS = 3, CIRCLE_POINTS = 90 };

static const double INTRINSICS[9] = {400, 0, 320, 0, 400, 320, 0, 0, 1};
static const double TURNS[VIEWS][3] = {{0.1, 0.2, 0}, {1.4, 0.1, 0.2}, {0.2, 1.5, -0.3}};
static const double SHIFT[3] = {0, 0, 5};
// From 5 away, the cone of this ball has a half angle whose tangent is 3/4.
static const double BALL_RADIUS = 3, CIRCLE_RADIUS = 300;
// From so near, three views leave the back of a mesh open. From 12 away the tangent is 3/sqrt(135).
static const double FAR_SHIFT[3] = {0, 0, 12}, FAR_TANGENT = 0.258199;
// Each is x, y, z and a weight.
static const double CORNERS[12] = {1, 0, 0.5, 1, -0.5, 1, 0, 1, 0, -0.7, -1, 1};

static inline void circle(double points[CIRCLE_POINTS][2]) {
    for (int i = 0; i < CIRCLE_POINTS; i++) {
        const double angle = 8 * atan(1.0) * i / CIRCLE_POINTS;
        points[i][0] = 320 + CIRCLE_RADIUS * cos(angle);
        points[i][1] = 320 + CIRCLE_RADIUS * sin(angle);
    }
}

static inline pm_status add_view(pm_views *views, int view, bool is_ball) {
    double points[CIRCLE_POINTS][2];
    pm_camera *camera = NULL;
    pm_status status = pm_camera_new(INTRINSICS, PM_LENS_STANDARD, NULL, 0, TURNS[view], 3, SHIFT, &camera);
    circle(points);
    for (int k = 0; k < 3 && !is_ball && status == PM_OK; k++) {
        status = pm_camera_project(camera, CORNERS[4 * k], CORNERS[4 * k + 1], CORNERS[4 * k + 2], points[k]);
    }
    if (status == PM_OK) status = pm_views_add(views, camera, 640, 640);
    const size_t count = is_ball ? (size_t)CIRCLE_POINTS : 3;
    if (status == PM_OK) status = pm_views_add_outline(views, points, PM_COORDINATE_DOUBLE, count, 0, NULL);
    pm_camera_free(camera);
    return status;
}

// The caller frees the views, whatever the status.
static inline pm_status make_views(bool is_ball, pm_views **views) {
    pm_status status = pm_views_new(views);
    for (int view = 0; view < VIEWS && status == PM_OK; view++) status = add_view(*views, view, is_ball);
    return status;
}

static inline pm_mesh_options coarsest_mesh(uint64_t flags) {
    const pm_mesh_options settings = {sizeof settings, NULL, 200, 10, 0, flags};
    return settings;
}

#endif
