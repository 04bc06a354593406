// Real maps: fitting and tracking from edge points, tracing, and reconstruction from an equation.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef PLANARMAP_CONTOUR_HPP
#define PLANARMAP_CONTOUR_HPP

#include "base.hpp"

#include <algorithm>
#include <array>
#include <iterator>

namespace planarmap {

class Fit;
class RealReconstruction;

/// A point of the image.
struct Pixel {
    double x;
    double y;
};

/// A point (s : t : u) of the source.
struct SourcePoint {
    double s;
    double t;
    double u;
};

/// A rectangle of pixels.
struct Window {
    Pixel min;
    Pixel max;
};

namespace detail {

/// As `call`, where the last parameter receives a `pm_points`.
template <class Point, class Function, class... Inputs>
Result<std::vector<std::vector<Point>>> pieces(Function function, const Inputs &...inputs) {
    auto list = create<Handle<pm_points, pm_points_free>>(function, inputs...);
    if (!list) return list.error();
    const pm_points *raw = list->get();
    std::vector<std::vector<Point>> all(pm_points_piece_count(raw));
    for (std::size_t i = 0, piece = 0; i < pm_points_count(raw); i++) {
        while (pm_points_piece_start(raw, piece + 1) <= i) piece++;
        const double *at = pm_points_data(raw) + i * pm_points_dimension(raw);
        if constexpr (std::is_same_v<Point, Pixel>) {
            all[piece].push_back({at[0], at[1]});
        } else {
            all[piece].push_back({at[0], at[1], at[2]});
        }
    }
    return all;
}

/// As `pieces`, for a list of one piece.
template <class Point, class Function, class... Inputs>
Result<std::vector<Point>> points(Function function, const Inputs &...inputs) {
    auto all = pieces<Point>(function, inputs...);
    if (!all) return all.error();
    return std::move(all->front());
}

/// An array of structs with a member `x`, and a member `y` right after it, as C takes it.
struct PointArray {
    const void *first;
    pm_coordinate_type type;
    std::size_t stride;

    template <class Container>
    explicit PointArray(const Container &points) : first(nullptr), stride(sizeof *std::data(points)) {
        using Point = std::decay_t<decltype(*std::data(points))>;
        using Number = decltype(Point::x);
        static_assert(std::is_same_v<Number, decltype(Point::y)> &&
                          offsetof(Point, y) == offsetof(Point, x) + sizeof(Number),
                      "y must follow x directly");
        if constexpr (std::is_same_v<Number, double>) {
            type = PM_COORDINATE_DOUBLE;
        } else if constexpr (std::is_same_v<Number, float>) {
            type = PM_COORDINATE_FLOAT;
        } else {
            static_assert(std::is_integral_v<Number> && std::is_signed_v<Number> && sizeof(Number) == 4,
                          "coordinates must be 32-bit integers, float or double");
            type = PM_COORDINATE_INT32;
        }
        if (std::size(points) > 0) first = &std::data(points)->x;
    }
};

}  // namespace detail

/// A planar map with real coefficients. A source point goes to the pixel (F0/F2, F1/F2).
class RealMap : public Handle<pm_real_map, pm_real_map_free> {
public:
    using Handle::Handle;

    /// From `3 * monomial_count(degree)` coefficients, form after form.
    static Result<RealMap> from_coefficients(std::size_t degree, const std::vector<double> &values) {
        return detail::create<RealMap>(pm_real_map_new, degree, detail::data(values), values.size());
    }

    /// Reads three forms. `variables`, as in "a,b,c", names the coordinates in their order.
    static Result<RealMap> parse(std::string_view text, const char *variables = nullptr) {
        return detail::create<RealMap>(pm_real_map_parse, detail::data(text), text.size(), variables);
    }

    /// The degree of the forms.
    std::size_t degree() const noexcept { return pm_real_map_degree(get()); }

    /// The coefficients, form after form.
    Result<std::vector<double>> coefficients() const {
        return detail::array<double>(3 * monomial_count(degree()), pm_real_map_coefficients, *this);
    }

    /// The three forms, a line each, with all the digits that reading them back needs.
    Result<std::string> print() const { return detail::text(pm_real_map_print, *this); }

    /// The pixel of a source point. A point that goes to infinity, or nowhere, is refused.
    Result<Pixel> evaluate(SourcePoint source) const {
        double pixel[2];
        auto done = detail::call(pm_real_map_evaluate, *this, source.s, source.t, source.u, +pixel);
        if (!done) return done.error();
        return Pixel{pixel[0], pixel[1]};
    }

    /// The contour within a window, as polylines that stray about `tolerance` pixels from it at
    /// most. A closed one repeats its first point.
    Result<std::vector<std::vector<Pixel>>> contour(Window window, double tolerance = 0.1) const {
        return detail::pieces<Pixel>(pm_real_map_contour, *this, window.min.x, window.min.y,
                                     window.max.x, window.max.y, tolerance);
    }

    /// A window that shows the main part of the contour.
    Result<Window> overview() const {
        double sides[4];
        if (auto done = detail::call(pm_real_map_overview, *this, +sides); !done) return done.error();
        return Window{{sides[0], sides[1]}, {sides[2], sides[3]}};
    }

    /// The real cusps of the contour.
    Result<std::vector<Pixel>> cusps() const { return detail::points<Pixel>(pm_real_map_cusps, *this); }

    /// The nodes where two real branches of the contour cross.
    Result<std::vector<Pixel>> nodes() const { return detail::points<Pixel>(pm_real_map_nodes, *this); }

    /// The real source points of a pixel, as unit vectors.
    Result<std::vector<SourcePoint>> preimages(Pixel pixel) const {
        return detail::points<SourcePoint>(pm_real_map_preimages, *this, pixel.x, pixel.y);
    }
};

/// How to fit, besides the options of every call.
struct FitOptions : Options {
    /// The standard deviation of each coordinate of a sample in pixels, or 0 to estimate it.
    double sigma = 0;
    /// The effort after which no new attempt begins, or 0 for the default. A unit is about a
    /// millisecond of a desktop processor.
    std::uint64_t max_effort = 0;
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

    /// The number of maps: 1, or for degree 2 one or three that share the contour.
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
    return detail::create<Fit>(pm_samples_fit, *this, degree, &raw, static_cast<const Options &>(options));
}

inline Result<Fit> Samples::fit(std::size_t degree, const FitOptions &options) const {
    return run(degree, nullptr, options);
}

inline Result<Fit> Samples::track(const RealMap &start, const FitOptions &options) const {
    return run(start.degree(), start.get(), options);
}

/// A plane curve with real coefficients: a form in x, y, z.
class RealCurve : public Handle<pm_real_curve, pm_real_curve_free> {
public:
    using Handle::Handle;

    /// From `monomial_count(degree)` coefficients, in the order that planarmap.h states.
    static Result<RealCurve> from_coefficients(std::size_t degree, const std::vector<double> &values) {
        return detail::create<RealCurve>(pm_real_curve_new, degree, detail::data(values), values.size());
    }

    /// Reads an equation with exact or decimal coefficients.
    static Result<RealCurve> parse(std::string_view text, const char *variables = nullptr) {
        return detail::create<RealCurve>(pm_real_curve_parse, detail::data(text), text.size(), variables);
    }

    /// Finds the real maps of degree 2 or 3 that branch along the curve, or gives `PM_NO_FIT`.
    Result<RealReconstruction> reconstruct(const Options &options = {}) const;
};

/// The maps of degree 2 are the gradients of `hessian + mu * cubic` at the roots of `polynomial`.
struct RealPencil {
    std::array<double, 10> cubic;
    std::array<double, 10> hessian;
    /// From the constant up.
    std::array<double, 4> polynomial;
    /// The real roots, ascending: one for each map.
    std::vector<double> mu;
};

/// The real maps that branch along a curve, and for d = 2 their pencil.
class RealReconstruction : public Handle<pm_real_reconstruction, pm_real_reconstruction_free> {
public:
    using Handle::Handle;

    /// The number of maps: 1, or for d = 2 one or three.
    std::size_t map_count() const noexcept { return pm_real_reconstruction_map_count(get()); }

    /// A copy of one map.
    Result<RealMap> map(std::size_t index = 0) const {
        return detail::create<RealMap>(pm_real_reconstruction_map, *this, index);
    }

    /// How far the equation is from vanishing on the maps' branching curve, relative to its terms.
    Result<double> residual() const { return detail::give<double>(pm_real_reconstruction_residual, *this); }

    /// For d = 2, the pencil that the maps come from.
    Result<RealPencil> pencil() const {
        auto all = detail::array<double>(24, pm_real_reconstruction_pencil, *this);
        if (!all) return all.error();
        auto mu = detail::array<double>(map_count(), pm_real_reconstruction_mu, *this);
        if (!mu) return mu.error();
        RealPencil pencil{{}, {}, {}, *mu};
        std::copy_n(all->begin(), 10, pencil.cubic.begin());
        std::copy_n(all->begin() + 10, 10, pencil.hessian.begin());
        std::copy_n(all->begin() + 20, 4, pencil.polynomial.begin());
        return pencil;
    }
};

inline Result<RealReconstruction> RealCurve::reconstruct(const Options &options) const {
    return detail::create<RealReconstruction>(pm_real_curve_reconstruct, *this, options);
}

}  // namespace planarmap

#endif
