// From the outlines of an opaque object in several calibrated views to its surface.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef PLANARMAP_VIEWS_HPP
#define PLANARMAP_VIEWS_HPP

#include "contour.hpp"
#include "surface.hpp"

#include <optional>

namespace planarmap {

/// How to fit a surface, besides the options of every call.
struct SurfaceOptions : Options {
    /// The degree, or 0 to take that of the start or else to choose it.
    std::size_t degree = 0;
    /// The standard deviation of each coordinate of a point in pixels, or 0 to estimate it.
    double sigma = 0;
    /// 0, or bits such as `PM_SURFACE_REFINE_CAMERAS`.
    std::uint64_t flags = 0;
};

/// A surface that explains the outlines of some views.
class SurfaceFit : public Handle<pm_surface_fit, pm_surface_fit_free> {
public:
    using Handle::Handle;

    /// A copy of the surface.
    Result<Surface> surface() const { return detail::create<Surface>(pm_surface_fit_surface, *this); }

    /// The camera of a view, corrected if that was asked for.
    Result<Camera> camera(std::size_t view) const { return detail::create<Camera>(pm_surface_fit_camera, *this, view); }

    /// For each view, the RMS distance of its outline from the surface's contour, in pixels.
    Result<std::vector<double>> view_rms() const {
        return detail::array<double>(pm_surface_fit_view_count(get()), pm_surface_fit_view_rms, *this);
    }

    /// The RMS, the predicted error and any warnings.
    Result<pm_surface_summary> summary() const {
        pm_surface_summary summary{};
        if (auto done = detail::call(pm_surface_fit_summarize, *this, &summary, sizeof summary); !done) {
            return done.error();
        }
        return summary;
    }
};

/// How to fit a mesh, besides the options of every call.
struct MeshOptions : Options {
    /// About how many triangles the mesh has, or 0 for the default.
    std::size_t triangles = 0;
    /// About how many of the finest cells lie across a mask, or 0 for the default.
    std::size_t resolution = 0;
    /// A, B, C and D of the plane that the object stands on. It lies where Ax + By + Cz + D >= 0.
    std::optional<std::array<double, 4>> ground;
    /// The standard deviation of each coordinate of a point in pixels, or 0 to estimate it.
    double sigma = 0;
    /// 0, or bits such as `PM_MESH_FIT_QUICK`.
    std::uint64_t flags = 0;
};

/// A closed mesh that explains the outlines of some views.
class MeshFit : public Handle<pm_mesh_fit, pm_mesh_fit_free> {
public:
    using Handle::Handle;

    /// A copy of the mesh.
    Result<Mesh> mesh() const { return detail::create<Mesh>(pm_mesh_fit_mesh, *this); }

    /// The camera of a view, corrected if that was asked for.
    Result<Camera> camera(std::size_t view) const { return detail::create<Camera>(pm_mesh_fit_camera, *this, view); }

    /// For each view, the RMS distance of its outline from the surface's, in pixels.
    Result<std::vector<double>> view_rms() const {
        return detail::array<double>(pm_mesh_fit_view_count(get()), pm_mesh_fit_view_rms, *this);
    }

    /// The volume, the area, the predicted error and any warnings.
    Result<pm_mesh_summary> summary() const {
        pm_mesh_summary summary{};
        if (auto done = detail::call(pm_mesh_fit_summarize, *this, &summary, sizeof summary); !done) {
            return done.error();
        }
        return summary;
    }
};

/// Cameras, each with the outline that it has of one object.
class Views : public Handle<pm_views, pm_views_free> {
public:
    using Handle::Handle;

    /// No views yet.
    static Result<Views> create() { return detail::create<Views>(pm_views_new); }

    std::size_t size() const noexcept { return pm_views_count(get()); }

    /// Adds a view with no outline yet. With the picture's size, stretches on its frame are no outline.
    Result<void> add(const Camera &camera, std::uint32_t width = 0, std::uint32_t height = 0) {
        return detail::call(pm_views_add, get(), camera, width, height);
    }

    /// Copies a closed outline, such as a contour of `cv::findContours`, into the last view. `hidden`
    /// is empty, or not 0 for each point where something else hides the object.
    template <class Points>
    Result<void> add_outline(const Points &points, const std::vector<std::uint8_t> &hidden = {}) {
        const detail::PointArray array(points);
        // The C function refuses this count, and words the error.
        const std::size_t count = hidden.empty() || hidden.size() == std::size(points) ? std::size(points) : SIZE_MAX;
        return detail::call(pm_views_add_outline, get(), array.first, array.type, count, array.stride,
                            hidden.empty() ? nullptr : hidden.data());
    }

    /// Adds a view from a mask of one byte a pixel, such as a `cv::Mat`'s `data`, `cols`, `rows` and
    /// `step`. The object is white, or 1 in a mask of 0 and 1, and middle grey marks what hides it.
    Result<void> add_mask(const Camera &camera, const std::uint8_t *pixels, std::uint32_t width, std::uint32_t height,
                          std::size_t stride = 0, const Options &options = {}) {
        return detail::call(pm_views_add_mask, get(), camera, pixels, width, height, stride, options);
    }

    /// Removes a view. Those after it move up.
    Result<void> remove(std::size_t view) { return detail::call(pm_views_remove, get(), view); }

    /// Replaces a view by the one that was added last, which leaves the end of the list.
    Result<void> replace(std::size_t view) { return detail::call(pm_views_replace, get(), view); }

    /// Fits a closed mesh of any shape. Look at the summary's warnings before you trust it.
    Result<MeshFit> fit_mesh(const MeshOptions &options = {}) const {
        pm_mesh_options raw;
        pm_mesh_options_init(&raw, sizeof raw);
        raw.ground = options.ground ? options.ground->data() : nullptr;
        raw.triangles = options.triangles;
        raw.resolution = options.resolution;
        raw.sigma = options.sigma;
        raw.flags = options.flags;
        return detail::create<MeshFit>(pm_views_fit_mesh, *this, &raw, static_cast<const Options &>(options));
    }

    /// Fits a surface with no guess. Look at the summary's warnings before you trust it.
    Result<SurfaceFit> fit(pm_domain domain, const SurfaceOptions &options = {}) const {
        return run(domain, nullptr, options);
    }

    /// Follows a surface, such as that of the previous frame. If it is lost, the fit starts afresh.
    Result<SurfaceFit> track(const Surface &start, const SurfaceOptions &options = {}) const {
        return run(start.domain(), start.get(), options);
    }

private:
    Result<SurfaceFit> run(pm_domain domain, const pm_surface *start, const SurfaceOptions &options) const {
        pm_surface_options raw;
        pm_surface_options_init(&raw, sizeof raw);
        raw.start = start;
        raw.degree = options.degree;
        raw.sigma = options.sigma;
        raw.flags = options.flags;
        return detail::create<SurfaceFit>(pm_views_fit, *this, domain, &raw, static_cast<const Options &>(options));
    }
};

}  // namespace planarmap

#endif
