// Curves, maps and reconstruction over a prime field.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef PLANARMAP_PRIME_HPP
#define PLANARMAP_PRIME_HPP

#include "base.hpp"

#include <algorithm>
#include <array>

namespace planarmap {

class Reconstruction;

/// Bytes that suffice, as a memory limit or as the freestanding heap, for maps of this degree.
inline Result<std::size_t> heap_estimate(std::uint64_t prime, std::size_t degree) {
    return detail::give<std::size_t>(pm_heap_estimate, prime, degree);
}

/// The singular points of a curve, counted over the algebraic closure.
struct Singularities {
    std::size_t nodes;
    std::size_t cusps;
};

/// A plane curve over a prime field: a nonzero form in x, y, z.
class Curve : public Handle<pm_curve, pm_curve_free> {
public:
    using Handle::Handle;

    /// From `monomial_count(degree)` coefficients, in the order that planarmap.h states.
    static Result<Curve> from_coefficients(std::uint64_t prime, std::size_t degree,
                                           const std::vector<std::uint64_t> &values) {
        return detail::create<Curve>(pm_curve_new, prime, degree, detail::data(values),
                                     values.size());
    }

    /// Reads an equation. `variables`, as in "a,b,c", names the coordinates in their order.
    static Result<Curve> parse(std::uint64_t prime, std::string_view text,
                               const char *variables = nullptr) {
        return detail::create<Curve>(pm_curve_parse, prime, detail::data(text), text.size(),
                                     variables);
    }

    /// The same, with a memory limit, progress and cancellation.
    static Result<Curve> parse(std::uint64_t prime, std::string_view text, const char *variables,
                               const Options &options) {
        return detail::create<Curve>(pm_curve_parse_with_options, prime, detail::data(text),
                                     text.size(), variables, options);
    }

    /// The prime of the field.
    std::uint64_t prime() const noexcept { return pm_curve_prime(get()); }
    /// The degree of the equation.
    std::size_t degree() const noexcept { return pm_curve_degree(get()); }

    /// The coefficients of the equation.
    Result<std::vector<std::uint64_t>> coefficients() const {
        return detail::array<std::uint64_t>(monomial_count(degree()), pm_curve_coefficients, *this);
    }

    /// The equation, expanded, on one line.
    Result<std::string> print() const { return detail::text(pm_curve_print, *this); }

    /// Counts nodes and cusps. A degree other than 3d(d - 1), a repeated factor or a worse
    /// singularity gives `PM_NO_MAP`.
    Result<Singularities> count_singularities(const Options &options = {}) const {
        Singularities found{};
        auto done =
            detail::call(pm_curve_count_singularities, *this, options, &found.nodes, &found.cusps);
        if (!done) return done.error();
        return found;
    }

    /// Finds the generic maps that branch along the curve. `PM_NO_MAP` proves that there is none.
    Result<Reconstruction> reconstruct(const Options &options = {}) const;

    /// As `reconstruct`, but quicker for d >= 4. The map is verified, but is shown to be generic
    /// only if the findings have `PM_FOUND_GENERIC`.
    Result<Reconstruction> reconstruct_by_traces(const Options &options = {}) const;

    /// Also finds maps that are not generic, from their whole curve or its main factor.
    /// `PM_UNDECIDED` is no proof that there is none.
    Result<Reconstruction> reconstruct_general(const Options &options = {}) const;
};

/// A planar map over a prime field: three forms in s, t, u of one degree from 2 to 20.
class Map : public Handle<pm_map, pm_map_free> {
public:
    using Handle::Handle;

    /// From `3 * monomial_count(degree)` coefficients, form after form.
    static Result<Map> from_coefficients(std::uint64_t prime, std::size_t degree,
                                         const std::vector<std::uint64_t> &values) {
        return detail::create<Map>(pm_map_new, prime, degree, detail::data(values), values.size());
    }

    /// Reads three forms. `variables`, as in "a,b,c", names the coordinates in their order.
    static Result<Map> parse(std::uint64_t prime, std::string_view text,
                             const char *variables = nullptr) {
        return detail::create<Map>(pm_map_parse, prime, detail::data(text), text.size(), variables);
    }

    /// The same, with a memory limit, progress and cancellation.
    static Result<Map> parse(std::uint64_t prime, std::string_view text, const char *variables,
                             const Options &options) {
        return detail::create<Map>(pm_map_parse_with_options, prime, detail::data(text),
                                   text.size(), variables, options);
    }

    /// A map with random coefficients, which is generic unless the field is small.
    static Result<Map> random(std::uint64_t prime, std::size_t degree, std::uint64_t seed) {
        return detail::create<Map>(pm_map_random, prime, degree, seed);
    }

    /// The prime of the field.
    std::uint64_t prime() const noexcept { return pm_map_prime(get()); }
    /// The degree of the forms.
    std::size_t degree() const noexcept { return pm_map_degree(get()); }

    /// The coefficients, form after form.
    Result<std::vector<std::uint64_t>> coefficients() const {
        return detail::array<std::uint64_t>(3 * monomial_count(degree()), pm_map_coefficients,
                                            *this);
    }

    /// The three forms, expanded, a line each.
    Result<std::string> print() const { return detail::text(pm_map_print, *this); }

    /// The branching curve, of degree 3d(d - 1). Forms with a common zero are refused.
    Result<Curve> branch(const Options &options = {}) const {
        return detail::create<Curve>(pm_map_branch, *this, options);
    }

    /// The branching curve of a map that may have base points, such as a patch.
    Result<Curve> branch_general(const Options &options = {}) const {
        return detail::create<Curve>(pm_map_branch_general, *this, options);
    }

    /// How much of that curve another is: `PM_COVER_WHOLE`, `PM_COVER_FACTOR` or `PM_COVER_NONE`.
    Result<pm_cover> verify_general(const Curve &curve, const Options &options = {}) const {
        return detail::give<pm_cover>(pm_map_verify_general, *this, curve, options);
    }

    /// Whether the ramification curve is smooth and goes birationally to a curve with only nodes
    /// and cusps.
    Result<bool> is_generic(const Options &options = {}) const {
        return detail::give<bool>(pm_map_is_generic, *this, options);
    }

    /// Whether the map branches along the curve. False is certain, and true is wrong with a
    /// probability below 2^-70.
    Result<bool> verify(const Curve &curve, const Options &options = {}) const {
        return detail::give<bool>(pm_map_verify, *this, curve, options);
    }

    /// Whether the maps differ only by a linear change of s, t, u over their field, and a factor.
    Result<bool> is_right_equivalent(const Map &other) const {
        return detail::give<bool>(pm_map_is_right_equivalent, *this, other);
    }
    Result<bool> is_right_equivalent(const Map &other, const Options &options) const {
        return detail::give<bool>(pm_map_is_right_equivalent_with_options, *this, other, options);
    }
};

/// The maps of degree 2 are the gradients of `hessian + mu * cubic` at the roots of `polynomial`.
struct Pencil {
    std::array<std::uint64_t, 10> cubic;
    std::array<std::uint64_t, 10> hessian;
    /// From the constant up.
    std::array<std::uint64_t, 4> polynomial;
};

/// The verified maps that branch along a curve, and for d = 2 their pencil.
class Reconstruction : public Handle<pm_reconstruction, pm_reconstruction_free> {
public:
    using Handle::Handle;

    /// The degree d of the maps.
    std::size_t degree() const noexcept { return pm_reconstruction_degree(get()); }
    /// The number of maps over the field: 1, but 0, 1 or 3 for generic maps with d = 2.
    std::size_t map_count() const noexcept { return pm_reconstruction_map_count(get()); }
    /// What kind of map was found, and what is proved of it: a sum of the flags `PM_FOUND_*`.
    pm_findings findings() const noexcept { return pm_reconstruction_findings(get()); }
    /// The degrees of a patch in s and t, and zeros for any other map.
    std::array<std::size_t, 2> bidegree() const noexcept {
        return {pm_reconstruction_bidegree(get(), 0), pm_reconstruction_bidegree(get(), 1)};
    }
    /// Whether the maps were verified exactly, and not with an error probability below 2^-70.
    bool is_exact() const noexcept { return pm_reconstruction_is_exact(get()); }

    /// A copy of one map.
    Result<Map> map(std::size_t index = 0) const {
        return detail::create<Map>(pm_reconstruction_map, *this, index);
    }

    /// For d = 2, the pencil that holds all three maps, over the field or not.
    Result<Pencil> pencil() const {
        std::array<std::uint64_t, 24> all{};
        auto done = detail::call(pm_reconstruction_pencil, *this, all.data(), all.size());
        if (!done) return done.error();
        Pencil pencil{};
        std::copy_n(&all[0], 10, pencil.cubic.begin());
        std::copy_n(&all[10], 10, pencil.hessian.begin());
        std::copy_n(&all[20], 4, pencil.polynomial.begin());
        return pencil;
    }
};

inline Result<Reconstruction> Curve::reconstruct(const Options &options) const {
    return detail::create<Reconstruction>(pm_curve_reconstruct, *this, options);
}

inline Result<Reconstruction> Curve::reconstruct_by_traces(const Options &options) const {
    return detail::create<Reconstruction>(pm_curve_reconstruct_by_traces, *this, options);
}

inline Result<Reconstruction> Curve::reconstruct_general(const Options &options) const {
    return detail::create<Reconstruction>(pm_curve_reconstruct_general, *this, options);
}

}  // namespace planarmap

#endif
