// Camera files through the C++ wrapper, and outlines as arrays of two numbers.
#include "check.h"

#include <planarmap.hpp>

#include <cmath>
#include <fstream>

using namespace planarmap;

static std::string layout(const std::string &name) {
    std::ifstream file("tests/cases/cameras/layouts/" + name, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
}

int main() {
    const auto model =
        Cameras::parse_colmap(layout("colmap-binary/cameras.bin"), layout("colmap-binary/images.bin")).value();
    CHECK(model.size() == 3 && model.name(1) == "shot1.png" && model.mask(1).empty() && model.has_pose(1));
    CHECK(model.frame(1)[0] == 160 && model.frame(1)[1] == 120 && !model.camera(3));
    const std::string blender = layout("nerf-blender/transforms_train.json");
    CHECK(!Cameras::parse(blender) && Cameras::parse(blender, 160, 120)->name(0) == "./train/shot0");

    const auto posed = Cameras::parse_poses(layout("tum-poses/poses.txt"), layout("tum-poses/K.txt")).value();
    const Camera camera = posed.camera(0)->resized({160, 120}, {320, 240}).value();
    std::vector<std::array<double, 2>> outline;
    for (int k = 0; k < 60; k++) outline.push_back(camera.project({std::cos(k / 9.55), std::sin(k / 9.55), 0}).value());
    CHECK(std::abs(camera.project({0, 0, 0}).value()[0] - 173.5) < 1e-6);

    const detail::PointArray doubles(outline);
    CHECK(doubles.first == &outline[0][0] && doubles.type == PM_COORDINATE_DOUBLE && doubles.stride == 16);
    const float corners[][2] = {{0, 0}, {9, 0}, {0, 9}};
    const detail::PointArray floats(corners);
    CHECK(floats.first == corners && floats.type == PM_COORDINATE_FLOAT && floats.stride == 8);
    auto views = Views::create().value();
    CHECK(views.add(camera) && views.add_outline(outline));
}
