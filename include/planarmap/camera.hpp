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

    /// Reads a text that holds one camera, in a format of `Cameras::parse`.
    static Result<Camera> parse(std::string_view text) {
        return detail::create<Camera>(pm_camera_parse, detail::data(text), text.size());
    }

    /// The camera of the same picture, scaled from one width and height to another as by `cv::resize`.
    Result<Camera> resized(std::array<std::uint32_t, 2> from, std::array<std::uint32_t, 2> to) const {
        return detail::create<Camera>(pm_camera_resize, *this, from[0], from[1], to[0], to[1]);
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

/// The cameras of a calibration or a model in its order, each with what it says of the picture.
class Cameras : public Handle<pm_cameras, pm_cameras_free> {
public:
    using Handle::Handle;

    /// Reads matrices, a calibration of OpenCV or ROS, a transforms.json, or Middlebury's _par.txt.
    /// Only a file that gives an angle of view and no size needs the size of the pictures.
    static Result<Cameras> parse(std::string_view text, std::uint32_t width = 0, std::uint32_t height = 0,
                                 const Options &options = {}) {
        return detail::create<Cameras>(pm_cameras_parse, detail::data(text), text.size(), width, height, options);
    }

    /// Reads the contents of COLMAP's cameras.bin and images.bin, or of cameras.txt and images.txt.
    static Result<Cameras> parse_colmap(std::string_view cameras, std::string_view images,
                                        const Options &options = {}) {
        return detail::create<Cameras>(pm_cameras_parse_colmap, detail::data(cameras), cameras.size(),
                                       detail::data(images), images.size(), options);
    }

    /// Reads matrices [R t] or a TUM trajectory, beside K or a calibration without a pose.
    static Result<Cameras> parse_poses(std::string_view poses, std::string_view intrinsics,
                                       const Options &options = {}) {
        return detail::create<Cameras>(pm_cameras_parse_poses, detail::data(poses), poses.size(),
                                       detail::data(intrinsics), intrinsics.size(), options);
    }

    std::size_t size() const noexcept { return pm_cameras_count(get()); }

    /// A copy of one camera.
    Result<Camera> camera(std::size_t index) const { return detail::create<Camera>(pm_cameras_camera, *this, index); }

    /// The name of its picture, or nothing.
    std::string name(std::size_t index) const { return pm_cameras_name(get(), index); }

    /// The path of that picture's mask, or nothing.
    std::string mask(std::size_t index) const { return pm_cameras_mask(get(), index); }

    /// The width and height of that picture, or zeros.
    std::array<std::uint32_t, 2> frame(std::size_t index) const noexcept {
        return {pm_cameras_width(get(), index), pm_cameras_height(get(), index)};
    }

    /// Whether the file says where the camera stands.
    bool has_pose(std::size_t index) const noexcept { return pm_cameras_has_pose(get(), index); }
};

}  // namespace planarmap

#endif
