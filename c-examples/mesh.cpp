// From masks to a mesh, with no other library. The masks are drawn here: eight cameras see a ring.
// With a file name, the mesh is written there as OBJ.
#include <cmath>
#include <fstream>
#include <iostream>
#include <planarmap.hpp>

constexpr int side = 240;
constexpr double focal = 400, centre = side / 2.0, distance = 4;
constexpr double ring_radius = 0.7, tube_radius = 0.25, pi = 3.141592653589793;

// A byte for each pixel, as your segmentation would give it: here, discs along the ring.
static std::vector<std::uint8_t> mask_of(const planarmap::Camera &camera) {
    std::vector<std::uint8_t> mask(side * side);
    const auto matrix = camera.matrix().value();
    for (double angle = 0; angle < 2 * pi; angle += 0.05) {
        const planarmap::SpacePoint point{ring_radius * std::cos(angle), ring_radius * std::sin(angle), 0};
        const auto [u, v] = camera.project(point).value();
        const double radius = focal * tube_radius / (matrix[8] * point.x + matrix[9] * point.y + matrix[11]);
        for (int y = 0; y < side; y++) {
            for (int x = 0; x < side; x++) {
                if ((x - u) * (x - u) + (y - v) * (y - v) < radius * radius) mask[y * side + x] = 255;
            }
        }
    }
    return mask;
}

int main(int count, char **arguments) try {
    auto views = planarmap::Views::create().value();
    for (int k = 0; k < 8; k++) {
        // OpenCV's K, distortion, rvec and tvec.
        const std::vector<double> turn{0.2 * k * std::cos(2.4 * k), 0.2 * k * std::sin(2.4 * k), 0};
        const auto camera =
            planarmap::Camera::create({focal, 0, centre, 0, focal, centre, 0, 0, 1}, {}, turn, {0, 0, distance}).value();
        views.add_mask(camera, mask_of(camera).data(), side, side).value();
    }
    planarmap::MeshOptions options;
    options.flags = PM_MESH_FIT_QUICK;
    const auto fit = views.fit_mesh(options).value();
    const auto summary = fit.summary().value();
    if (count > 1) std::ofstream(arguments[1]) << fit.mesh()->print(PM_MESH_OBJ).value();

    const double volume = 2 * pi * pi * ring_radius * tube_radius * tube_radius;
    std::cout << "handles: " << summary.handles << "\nvolume: " << summary.volume << ", truly " << volume << '\n';
    return summary.handles == 1 && std::abs(summary.volume / volume - 1) < 0.1 ? 0 : 1;
} catch (const planarmap::Error &error) {
    std::cerr << planarmap::status_message(error.status()) << ": " << error.what() << '\n';
    return 1;
}
