// Surfaces in space, with their meshes and their contours in any camera.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef PLANARMAP_SURFACE_HPP
#define PLANARMAP_SURFACE_HPP

#include "camera.hpp"
#include "real.hpp"

namespace planarmap {

/// A control point of a Bezier patch.
struct ControlPoint {
    SpacePoint position;
    double weight = 1;
};

/// A stretch of a surface's contour that is all visible or all hidden.
struct Stroke {
    /// A polyline with the lens's distortion. A closed one repeats its first point.
    std::vector<Pixel> pixels;
    /// Whether it is a patch's border. Otherwise it is a fold.
    bool is_border;
    /// Whether another part of the surface lies before it.
    bool is_hidden;
};

/// Triangles that approximate a surface.
class Mesh : public Handle<pm_mesh, pm_mesh_free> {
public:
    using Handle::Handle;

    std::vector<SpacePoint> vertices() const { return each_vertex(pm_mesh_vertices(get())); }

    /// The unit normal at each vertex. There are none on the plane, whose surfaces have one side.
    std::vector<SpacePoint> normals() const { return each_vertex(pm_mesh_normals(get())); }

    /// Indices of vertices, counterclockwise about the normals.
    std::vector<std::array<std::uint32_t, 3>> triangles() const {
        std::vector<std::array<std::uint32_t, 3>> all(pm_mesh_triangle_count(get()));
        const std::uint32_t *at = pm_mesh_triangles(get());
        for (std::size_t i = 0; i < all.size(); i++) all[i] = {at[3 * i], at[3 * i + 1], at[3 * i + 2]};
        return all;
    }

    /// A whole file, as `PM_MESH_OBJ` or `PM_MESH_PLY`.
    Result<std::string> print(pm_mesh_format format, const Options &options = {}) const {
        return detail::text(pm_mesh_print, *this, format, options);
    }

private:
    std::vector<SpacePoint> each_vertex(const double *at) const {
        std::vector<SpacePoint> all(at ? pm_mesh_vertex_count(get()) : 0);
        for (std::size_t i = 0; i < all.size(); i++) all[i] = {at[3 * i], at[3 * i + 1], at[3 * i + 2]};
        return all;
    }
};

/// A bounded surface: four polynomials X, Y, Z, W on a domain. A source point goes to (X/W, Y/W, Z/W).
class Surface : public Handle<pm_surface, pm_surface_free> {
public:
    using Handle::Handle;

    /// From the coefficients of X, then Y, Z and W, in the order that planarmap.h states.
    static Result<Surface> from_coefficients(pm_domain domain, std::size_t degree, const std::vector<double> &values) {
        return detail::create<Surface>(pm_surface_new, domain, degree, detail::data(values), values.size());
    }

    /// The Bezier patch with these control points, in the order of `control_net`.
    static Result<Surface> from_control_net(pm_domain domain, std::size_t degree, const std::vector<ControlPoint> &net) {
        std::vector<double> values;
        for (const auto &[at, weight] : net) values.insert(values.end(), {at.x, at.y, at.z, weight});
        return detail::create<Surface>(pm_surface_from_control_net, domain, degree, detail::data(values), values.size());
    }

    /// Reads what `print` gives.
    static Result<Surface> parse(std::string_view text, const Options &options = {}) {
        return detail::create<Surface>(pm_surface_parse, detail::data(text), text.size(), options);
    }

    pm_domain domain() const noexcept { return pm_surface_domain(get()); }

    /// On the square, that in each variable.
    std::size_t degree() const noexcept { return pm_surface_degree(get()); }

    /// Those of X, then Y, Z and W.
    Result<std::vector<double>> coefficients() const { return four_each(pm_surface_coefficients); }

    /// On the triangle in the order of the monomials; on the square row by row, with t fastest.
    Result<std::vector<ControlPoint>> control_net() const {
        auto values = four_each(pm_surface_control_net);
        if (!values) return values.error();
        std::vector<ControlPoint> net;
        for (auto at = values->begin(); at != values->end(); at += 4) net.push_back({{at[0], at[1], at[2]}, at[3]});
        return net;
    }

    /// The domain in a comment, then X, Y, Z and W on a line each, with all their digits.
    Result<std::string> print() const { return detail::text(pm_surface_print, *this); }

    /// The point of a source point. On the square, u is not read.
    Result<SpacePoint> evaluate(SourcePoint source) const { return vector_at(pm_surface_evaluate, source); }

    /// The unit normal there; for a fitted object, the outward one.
    Result<SpacePoint> normal(SourcePoint source) const { return vector_at(pm_surface_normal, source); }

    /// A mesh of at least this many triangles, or of 20,000 for 0.
    Result<Mesh> mesh(std::size_t triangles = 0, const Options &options = {}) const {
        return detail::create<Mesh>(pm_surface_mesh, *this, triangles, options);
    }

    /// The folds and borders that a camera has of this surface, were it opaque.
    Result<std::vector<Stroke>> contour(const Camera &camera, const Options &options = {}) const {
        auto traced = detail::create<Handle<pm_strokes, pm_strokes_free>>(pm_surface_contour, *this, camera, options);
        if (!traced) return traced.error();
        const pm_strokes *raw = traced->get();
        std::vector<Stroke> strokes;
        for (std::size_t i = 0; i < pm_strokes_count(raw); i++) {
            std::vector<Pixel> pixels(pm_strokes_point_count(raw, i));
            const double *at = pm_strokes_points(raw, i);
            for (std::size_t k = 0; k < pixels.size(); k++) pixels[k] = {at[2 * k], at[2 * k + 1]};
            strokes.push_back({std::move(pixels), pm_strokes_is_border(raw, i), pm_strokes_is_hidden(raw, i)});
        }
        return strokes;
    }

    /// On the plane and the triangle: the planar map that a camera has of it, without distortion.
    Result<RealMap> real_map(const Camera &camera) const {
        return detail::create<RealMap>(pm_surface_real_map, *this, camera);
    }

private:
    template <class Function>
    Result<std::vector<double>> four_each(Function function) const {
        return detail::array<double>(4 * pm_domain_coefficient_count(domain(), degree()), function, *this);
    }

    template <class Function>
    Result<SpacePoint> vector_at(Function function, SourcePoint source) const {
        double found[3];
        if (auto done = detail::call(function, *this, source.s, source.t, source.u, +found); !done) return done.error();
        return SpacePoint{found[0], found[1], found[2]};
    }
};

}  // namespace planarmap

#endif
