// Real maps: tracing, their features, and reconstruction from an equation.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef PLANARMAP_REAL_HPP
#define PLANARMAP_REAL_HPP

#include "base.hpp"

#include <algorithm>
#include <array>

namespace planarmap {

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

/// As `call`, where the last parameter receives the four sides of a window.
template <class Function, class... Inputs>
Result<Window> window(Function function, const Inputs &...inputs) {
    double sides[4];
    if (auto done = call(function, inputs..., +sides); !done) return done.error();
    return Window{{sides[0], sides[1]}, {sides[2], sides[3]}};
}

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

    /// The same, with a memory limit, progress and cancellation.
    static Result<RealMap> parse(std::string_view text, const char *variables,
                                 const Options &options) {
        return detail::create<RealMap>(pm_real_map_parse_with_options, detail::data(text),
                                       text.size(), variables, options);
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

    /// Does now the work that the queries below have in common, and keeps it. That takes about as long
    /// as one overview. Every query then gives the same answer as before, sooner.
    Result<void> prepare(const Options &options = {}) { return detail::call(pm_real_map_prepare, get(), options); }

    /// The contour within a window, as polylines that stray about `tolerance` pixels from it at
    /// most. A closed one repeats its first point.
    Result<std::vector<std::vector<Pixel>>> contour(Window window, double tolerance = 0.1) const {
        return detail::pieces<Pixel>(pm_real_map_contour, *this, window.min.x, window.min.y,
                                     window.max.x, window.max.y, tolerance);
    }
    Result<std::vector<std::vector<Pixel>>> contour(Window window, double tolerance, const Options &options) const {
        return detail::pieces<Pixel>(pm_real_map_contour_with_options, *this, window.min.x, window.min.y,
                                     window.max.x, window.max.y, tolerance, options);
    }

    /// A window that shows the main part of the contour.
    Result<Window> overview() const { return detail::window(pm_real_map_overview, *this); }
    Result<Window> overview(const Options &options) const {
        return detail::window(pm_real_map_overview_with_options, *this, options);
    }

    /// The real cusps of the contour.
    Result<std::vector<Pixel>> cusps() const { return detail::points<Pixel>(pm_real_map_cusps, *this); }
    Result<std::vector<Pixel>> cusps(const Options &options) const {
        return detail::points<Pixel>(pm_real_map_cusps_with_options, *this, options);
    }

    /// The nodes where two real branches of the contour cross.
    Result<std::vector<Pixel>> nodes() const { return detail::points<Pixel>(pm_real_map_nodes, *this); }
    Result<std::vector<Pixel>> nodes(const Options &options) const {
        return detail::points<Pixel>(pm_real_map_nodes_with_options, *this, options);
    }

    /// The real source points of a pixel, as unit vectors.
    Result<std::vector<SourcePoint>> preimages(Pixel pixel) const {
        return detail::points<SourcePoint>(pm_real_map_preimages, *this, pixel.x, pixel.y);
    }
    Result<std::vector<SourcePoint>> preimages(Pixel pixel, const Options &options) const {
        return detail::points<SourcePoint>(pm_real_map_preimages_with_options, *this, pixel.x, pixel.y, options);
    }
};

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

    /// The same, with a memory limit, progress and cancellation.
    static Result<RealCurve> parse(std::string_view text, const char *variables,
                                   const Options &options) {
        return detail::create<RealCurve>(pm_real_curve_parse_with_options, detail::data(text),
                                         text.size(), variables, options);
    }

    /// Finds the real maps of degree 2 or 3 that branch along the curve, or gives `PM_NO_FIT`.
    /// `PM_AMBIGUOUS` means that the digits of the coefficients do not settle them.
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

    /// The estimated error of the maps, relative to the size of their contour.
    Result<double> error() const { return detail::give<double>(pm_real_reconstruction_error, *this); }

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
