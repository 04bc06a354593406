// Fitting and tracking real maps from edge points.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef PLANARMAP_CONTOUR_HPP
#define PLANARMAP_CONTOUR_HPP

#include "camera.hpp"
#include "real.hpp"

#include <iterator>

namespace planarmap {

class Fit;

namespace detail {

/// The first coordinate of a struct with a member `x`, and a member `y` right after it.
template <class Point>
auto coordinates(const Point &point) -> decltype(&point.x) {
    using Number = decltype(Point::x);
    static_assert(std::is_same_v<Number, decltype(Point::y)> &&
                      offsetof(Point, y) == offsetof(Point, x) + sizeof(Number),
                  "y must follow x directly");
    return &point.x;
}

template <class Number>
const Number *coordinates(const std::array<Number, 2> &point) {
    return point.data();
}

template <class Number>
const Number *coordinates(const Number (&point)[2]) {
    return point;
}

/// An array of such structs, or of arrays of two numbers, as C takes it.
struct PointArray {
    const void *first;
    pm_coordinate_type type;
    std::size_t stride;

    template <class Container>
    explicit PointArray(const Container &points) : first(nullptr), stride(sizeof *std::data(points)) {
        using Number = std::decay_t<decltype(*detail::coordinates(*std::data(points)))>;
        if constexpr (std::is_same_v<Number, double>) {
            type = PM_COORDINATE_DOUBLE;
        } else if constexpr (std::is_same_v<Number, float>) {
            type = PM_COORDINATE_FLOAT;
        } else {
            static_assert(std::is_integral_v<Number> && std::is_signed_v<Number> && sizeof(Number) == 4,
                          "coordinates must be 32-bit integers, float or double");
            type = PM_COORDINATE_INT32;
        }
        if (std::size(points) > 0) first = detail::coordinates(*std::data(points));
    }
};

}  // namespace detail

/// How to fit, besides the options of every call.
struct FitOptions : Options {
    /// The standard deviation of each coordinate of a sample in pixels, or 0 to estimate it.
    double sigma = 0;
    /// The effort after which no new attempt begins, or 0 for the default. A unit is about a
    /// millisecond of a desktop processor.
    std::uint64_t max_effort = 0;
    /// 0, or for an opaque surface `PM_DOMAIN_PLANE` or `PM_DOMAIN_TRIANGLE`. The samples are then
    /// all the edge points of a picture.
    pm_domain opaque = 0;
    /// A camera whose lens distortion is undone first. It must outlive the call.
    const Camera *camera = nullptr;
};

/// Points on a contour, in pixels, in any number of pieces. The points of a piece may be in their
/// order along the contour or in none, may repeat, and may include outliers.
class Samples : public Handle<pm_samples, pm_samples_free> {
public:
    using Handle::Handle;

    /// No points yet.
    static Result<Samples> create() { return detail::create<Samples>(pm_samples_new); }

    /// The number of points in all pieces.
    std::size_t size() const noexcept { return pm_samples_count(get()); }

    /// Copies a piece from an array of structs with members `x` and `y`, such as a
    /// `std::vector` of `cv::Point`, `cv::Point2f` or `Pixel`.
    template <class Points>
    Result<void> add(const Points &points) {
        const detail::PointArray array(points);
        return detail::call(pm_samples_add, get(), array.first, array.type, std::size(points), array.stride);
    }

    /// Copies a piece with a normal of any length and sign for each point.
    template <class Points, class Normals>
    Result<void> add(const Points &points, const Normals &normals) {
        const detail::PointArray array(points), other(normals);
        // The C function refuses this count, and words the error.
        const std::size_t count = std::size(points) == std::size(normals) ? std::size(points) : SIZE_MAX;
        return detail::call(pm_samples_add_with_normals, get(), array.first, array.type, count,
                            array.stride, other.first, other.type, other.stride);
    }

    /// Fits a map of degree 2 or 3 with no guess. `PM_NO_FIT` unless it meets the noise level.
    Result<Fit> fit(std::size_t degree, const FitOptions &options = {}) const;

    /// Tracks from a map of any degree, such as that of the previous frame.
    Result<Fit> track(const RealMap &start, const FitOptions &options = {}) const;

private:
    Result<Fit> run(std::size_t degree, const pm_real_map *start, const FitOptions &options) const;
};

/// Maps whose contour meets some samples to within their noise.
class Fit : public Handle<pm_fit, pm_fit_free> {
public:
    using Handle::Handle;

    /// The number of maps: 1, or for degree 2 those that share the contour.
    std::size_t map_count() const noexcept { return pm_fit_map_count(get()); }

    /// A copy of one map. When tracking, map 0 is the one that continues the start.
    Result<RealMap> map(std::size_t index = 0) const { return detail::create<RealMap>(pm_fit_map, *this, index); }

    /// The RMS, the noise level, the predicted error and any warnings.
    Result<pm_fit_summary> summary() const {
        pm_fit_summary summary{};
        auto done = detail::call(pm_fit_summarize, *this, &summary, sizeof summary);
        if (!done) return done.error();
        return summary;
    }

    /// Why the map may be wrong although it fits, or null.
    const char *warning() const noexcept { return pm_fit_warning(get()); }

    /// For an opaque surface, the parts of its fold and sides that are on its outline or have an edge.
    Result<std::vector<std::vector<Pixel>>> seen() const { return detail::pieces<Pixel>(pm_fit_seen, *this); }

    /// The other parts, which are hidden or too faint to show.
    Result<std::vector<std::vector<Pixel>>> hidden() const { return detail::pieces<Pixel>(pm_fit_hidden, *this); }

    /// 1 for each inlier and 0 for each outlier, in the order that the samples were added.
    Result<std::vector<std::uint8_t>> inliers() const {
        return detail::array<std::uint8_t>(pm_fit_sample_count(get()), pm_fit_inliers, *this);
    }
};

inline Result<Fit> Samples::run(std::size_t degree, const pm_real_map *start, const FitOptions &options) const {
    pm_fit_options raw;
    pm_fit_options_init(&raw, sizeof raw);
    raw.start = start;
    raw.sigma = options.sigma;
    raw.max_effort = options.max_effort;
    raw.opaque = options.opaque;
    raw.camera = options.camera != nullptr ? options.camera->get() : nullptr;
    return detail::create<Fit>(pm_samples_fit, *this, degree, &raw, static_cast<const Options &>(options));
}

inline Result<Fit> Samples::fit(std::size_t degree, const FitOptions &options) const {
    return run(degree, nullptr, options);
}

inline Result<Fit> Samples::track(const RealMap &start, const FitOptions &options) const {
    return run(start.degree(), start.get(), options);
}

}  // namespace planarmap

#endif
