// Calibrated cameras.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef PLANARMAP_CAMERA_HPP
#define PLANARMAP_CAMERA_HPP

#include "base.hpp"

#include <array>

namespace planarmap {

/// A point or a direction in space.
struct SpacePoint {
    double x;
    double y;
    double z;
};

/// A camera, with the distortion of its lens if it has any. Pixels follow OpenCV: x runs to the
/// right and y down, and the centre of the top left pixel is (0, 0).
class Camera : public Handle<pm_camera, pm_camera_free> {
public:
    using Handle::Handle;

    /// From a 3 x 4 matrix of either sign, row after row.
    static Result<Camera> from_matrix(const std::array<double, 12> &matrix) {
        return detail::create<Camera>(pm_camera_from_matrix, matrix.data());
    }

    /// From OpenCV's K, distortion coefficients, R (9 entries, or the 3 of `rvec`) and t.
    static Result<Camera> create(const std::array<double, 9> &intrinsics, const std::vector<double> &distortion,
                                 const std::vector<double> &rotation, const std::array<double, 3> &translation,
                                 pm_lens lens = PM_LENS_STANDARD) {
        return detail::create<Camera>(pm_camera_new, intrinsics.data(), lens, detail::data(distortion),
                                      distortion.size(), detail::data(rotation), rotation.size(),
                                      translation.data());
    }

    /// Reads a 3 x 4 matrix, or a calibration file of OpenCV.
    static Result<Camera> parse(std::string_view text) {
        return detail::create<Camera>(pm_camera_parse, detail::data(text), text.size());
    }

    /// The 3 x 4 matrix, which gives pixels without distortion.
    Result<std::array<double, 12>> matrix() const { return numbers<12>(pm_camera_matrix); }

    /// The pixel of a point, with the lens's distortion.
    Result<std::array<double, 2>> project(SpacePoint point) const {
        return numbers<2>(pm_camera_project, point.x, point.y, point.z);
    }

    /// Where the lens puts a pixel of the matrix.
    Result<std::array<double, 2>> distort(double x, double y) const { return numbers<2>(pm_camera_distort, x, y); }

    /// The pixel of the matrix that the lens puts here.
    Result<std::array<double, 2>> undistort(double x, double y) const {
        return numbers<2>(pm_camera_undistort, x, y);
    }

private:
    template <std::size_t Count, class Function, class... Inputs>
    Result<std::array<double, Count>> numbers(Function function, Inputs... inputs) const {
        std::array<double, Count> values{};
        if (auto done = detail::call(function, *this, inputs..., values.data()); !done) return done.error();
        return values;
    }
};

}  // namespace planarmap

#endif
