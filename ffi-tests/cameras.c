// Every camera of a file or a model from memory, and those calls failing wherever they can.
#include "sweep.h"

#include <math.h>

// The sizes of the two binary files.
enum { CAMERA_BYTES = 96, IMAGE_BYTES = 254 };

typedef struct {
    char *cameras, *images, *blender, *poses, *intrinsics, *yaml, *xml;
} files;

// The pixels of the origin come from the pixels.csv of each layout.
static pm_status check_origin(const pm_cameras *cameras, size_t index, double x, double y) {
    pm_camera *camera = NULL, *doubled = NULL;
    double pixel[2];
    pm_status status = pm_cameras_camera(cameras, index, &camera);
    if (status == PM_OK) status = pm_camera_resize(camera, 160, 120, 320, 240, &doubled);
    if (status == PM_OK) status = pm_camera_project(doubled, 0, 0, 0, pixel);
    CHECK(status != PM_OK || (fabs(pixel[0] - (2 * x + 0.5)) < 1e-6 && fabs(pixel[1] - (2 * y + 0.5)) < 1e-6));
    pm_camera_free(doubled);
    pm_camera_free(camera);
    return status;
}

static pm_status read_all(const pm_options *options, void *context) {
    const files *in = context;
    const size_t all = PM_NUL_TERMINATED;
    pm_cameras *read[5] = {NULL};
    pm_status status = pm_cameras_parse_colmap(in->cameras, CAMERA_BYTES, in->images, IMAGE_BYTES, options, &read[0]);
    if (status == PM_OK) status = pm_cameras_parse(in->blender, all, 160, 120, options, &read[1]);
    if (status == PM_OK) status = pm_cameras_parse_poses(in->poses, all, in->intrinsics, all, options, &read[2]);
    if (status == PM_OK) status = pm_cameras_parse(in->yaml, all, 0, 0, options, &read[3]);
    if (status == PM_OK) status = pm_cameras_parse(in->xml, all, 0, 0, options, &read[4]);
    if (status == PM_OK) status = check_origin(read[1], 0, 84.5, 57);
    if (status == PM_OK) status = check_origin(read[2], 0, 86.5, 55.6875);
    if (status == PM_OK) {
        CHECK(pm_cameras_count(read[0]) == 3 && strcmp(pm_cameras_name(read[0], 2), "shot2.png") == 0);
        CHECK(pm_cameras_width(read[0], 2) == 160 && pm_cameras_height(read[0], 2) == 120);
        CHECK(pm_cameras_has_pose(read[0], 2) && *pm_cameras_mask(read[0], 2) == 0);
        CHECK(*pm_cameras_name(read[0], 3) == 0 && pm_cameras_width(read[2], 0) == 0);
        CHECK(pm_cameras_count(read[4]) == 2);
    }
    for (int k = 0; k < 5; k++) pm_cameras_free(read[k]);
    return status;
}

int main(void) {
    files in = {read_case("cameras/layouts/colmap-binary/cameras.bin"),
                read_case("cameras/layouts/colmap-binary/images.bin"),
                read_case("cameras/layouts/nerf-blender/transforms_train.json"),
                read_case("cameras/layouts/tum-poses/poses.txt"),
                read_case("cameras/layouts/tum-poses/K.txt"),
                read_case("cameras/awkward/base64.yml"),
                read_case("cameras/lists.xml")};
    CHECK_OK(read_all(NULL, &in));
    pm_cameras *none = NULL;
    CHECK_FAILS(pm_cameras_parse(in.blender, PM_NUL_TERMINATED, 0, 0, NULL, &none), PM_INVALID_INPUT, "size");
    CHECK_FAILS(pm_cameras_parse_colmap(in.cameras, 95, in.images, IMAGE_BYTES, NULL, &none), PM_SYNTAX, "cut off");
    sweep_both("camera files", read_all, &in, SWEEP_ALL);
    sweep_memory_limits("camera files", read_all, &in);
    char *const texts[] = {in.cameras, in.images, in.blender, in.poses, in.intrinsics, in.yaml, in.xml};
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++) free(texts[k]);
    return 0;
}
