// Curves, maps and reconstruction over the rationals.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef PLANARMAP_RATIONAL_HPP
#define PLANARMAP_RATIONAL_HPP

#include "base.hpp"

#if defined(PM_HAS_RATIONAL)

#include <algorithm>
#include <array>
#include <utility>

namespace planarmap {
namespace detail {

/// Calls a `_new_decimal` function.
template <class T, class Function>
Result<T> from_decimals(Function function, std::size_t degree,
                        const std::vector<std::string> &values) {
    std::vector<const char *> texts;
    for (const std::string &value : values) {
        // C would stop at a NUL and read another number; an empty text is refused instead.
        texts.push_back(value.find('\0') == std::string::npos ? value.c_str() : "");
    }
    return create<T>(function, degree, detail::data(texts), texts.size());
}

/// The texts that a C function gives for the indices below `count`.
template <class Function, class Object>
Result<std::vector<std::string>> decimals(std::size_t count, Function function,
                                          const Object &object) {
    std::vector<std::string> values;
    for (std::size_t index = 0; index < count; ++index) {
        auto value = text(function, object, index);
        if (!value) return value.error();
        values.push_back(std::move(*value));
    }
    return values;
}

}  // namespace detail

class RationalReconstruction;

/// A plane curve over the rationals. Its equation is kept as the multiple whose coefficients are
/// coprime integers, the first of them positive.
class RationalCurve : public Handle<pm_rational_curve, pm_rational_curve_free> {
public:
    using Handle::Handle;

    /// From `monomial_count(degree)` coefficients, in the order that planarmap.h states.
    static Result<RationalCurve> from_coefficients(std::size_t degree,
                                                   const std::vector<std::int64_t> &values) {
        return detail::create<RationalCurve>(pm_rational_curve_new, degree, detail::data(values),
                                             values.size());
    }

    /// From coefficients of any size, such as "12" or "-3/4".
    static Result<RationalCurve> from_decimals(std::size_t degree,
                                               const std::vector<std::string> &values) {
        return detail::from_decimals<RationalCurve>(pm_rational_curve_new_decimal, degree, values);
    }

    /// Reads an equation. `variables`, as in "a,b,c", names the coordinates in their order.
    static Result<RationalCurve> parse(std::string_view text, const char *variables = nullptr) {
        return detail::create<RationalCurve>(pm_rational_curve_parse, detail::data(text),
                                             text.size(), variables);
    }

    /// The same, with a memory limit, progress and cancellation.
    static Result<RationalCurve> parse(std::string_view text, const char *variables,
                                       const Options &options) {
        return detail::create<RationalCurve>(pm_rational_curve_parse_with_options, detail::data(text),
                                             text.size(), variables, options);
    }

    /// The degree of the equation.
    std::size_t degree() const noexcept { return pm_rational_curve_degree(get()); }

    /// The coefficients of the equation, or `PM_LIMIT_EXCEEDED` if one does not fit.
    Result<std::vector<std::int64_t>> coefficients() const {
        return detail::array<std::int64_t>(monomial_count(degree()), pm_rational_curve_coefficients,
                                           *this);
    }

    /// The coefficients of the equation in decimal digits.
    Result<std::vector<std::string>> decimals() const {
        return detail::decimals(monomial_count(degree()), pm_rational_curve_coefficient, *this);
    }

    /// The equation, expanded, on one line.
    Result<std::string> print() const { return detail::text(pm_rational_curve_print, *this); }
    Result<std::string> print(const Options &options) const {
        return detail::text(pm_rational_curve_print_with_options, *this, options);
    }

    /// Finds the generic rational maps that branch along the curve. `PM_NO_MAP` means that there
    /// is none over any field, and `PM_NO_RATIONAL_MAP` that there is one over an extension only.
    Result<RationalReconstruction> reconstruct(const Options &options = {}) const;

    /// Also finds maps that are not generic, from their whole curve or its main factor. They have
    /// no base points.
    /// `PM_UNDECIDED` is no proof that there is none.
    Result<RationalReconstruction> reconstruct_general(const Options &options = {}) const;

    /// The primes that prove `PM_NO_RATIONAL_MAP`, and none if `reconstruct` gives an answer.
    Result<std::vector<std::uint64_t>> obstruction(const Options &options = {}) const {
        std::vector<std::uint64_t> primes(64);
        for (;;) {
            auto count = detail::give<std::size_t>(pm_rational_curve_obstruction, *this, options,
                                                   primes.data(), primes.size());
            if (!count) return count.error();
            const bool complete = *count <= primes.size();
            primes.resize(*count);
            if (complete) return primes;
        }
    }
};

/// A planar map over the rationals: three forms in s, t, u of one degree from 2 to 20. It is kept
/// as the multiple whose coefficients are coprime integers, the first of them positive.
class RationalMap : public Handle<pm_rational_map, pm_rational_map_free> {
public:
    using Handle::Handle;

    /// From `3 * monomial_count(degree)` coefficients, form after form.
    static Result<RationalMap> from_coefficients(std::size_t degree,
                                                 const std::vector<std::int64_t> &values) {
        return detail::create<RationalMap>(pm_rational_map_new, degree, detail::data(values),
                                           values.size());
    }

    /// From coefficients of any size, such as "12" or "-3/4".
    static Result<RationalMap> from_decimals(std::size_t degree,
                                             const std::vector<std::string> &values) {
        return detail::from_decimals<RationalMap>(pm_rational_map_new_decimal, degree, values);
    }

    /// Reads three forms. `variables`, as in "a,b,c", names the coordinates in their order.
    static Result<RationalMap> parse(std::string_view text, const char *variables = nullptr) {
        return detail::create<RationalMap>(pm_rational_map_parse, detail::data(text), text.size(),
                                           variables);
    }

    /// The same, with a memory limit, progress and cancellation.
    static Result<RationalMap> parse(std::string_view text, const char *variables,
                                     const Options &options) {
        return detail::create<RationalMap>(pm_rational_map_parse_with_options, detail::data(text),
                                           text.size(), variables, options);
    }

    /// The degree of the forms.
    std::size_t degree() const noexcept { return pm_rational_map_degree(get()); }

    /// The coefficients, form after form, or `PM_LIMIT_EXCEEDED` if one does not fit.
    Result<std::vector<std::int64_t>> coefficients() const {
        return detail::array<std::int64_t>(3 * monomial_count(degree()),
                                           pm_rational_map_coefficients, *this);
    }

    /// The coefficients, form after form, in decimal digits.
    Result<std::vector<std::string>> decimals() const {
        return detail::decimals(3 * monomial_count(degree()), pm_rational_map_coefficient, *this);
    }

    /// The three forms, expanded, a line each.
    Result<std::string> print() const { return detail::text(pm_rational_map_print, *this); }

    /// The branching curve, of degree 3d(d - 1). Forms with a common zero are refused.
    Result<RationalCurve> branch(const Options &options = {}) const {
        return detail::create<RationalCurve>(pm_rational_map_branch, *this, options);
    }

    /// The branching curve of a map that may have base points, such as a patch.
    Result<RationalCurve> branch_general(const Options &options = {}) const {
        return detail::create<RationalCurve>(pm_rational_map_branch_general, *this, options);
    }

    /// How much of that curve another is: `PM_COVER_WHOLE`, `PM_COVER_FACTOR` or `PM_COVER_NONE`.
    Result<pm_cover> verify_general(const RationalCurve &curve, const Options &options = {}) const {
        return detail::give<pm_cover>(pm_rational_map_verify_general, *this, curve, options);
    }

    /// Whether the ramification curve is smooth and goes birationally to a curve with only nodes
    /// and cusps.
    Result<bool> is_generic(const Options &options = {}) const {
        return detail::give<bool>(pm_rational_map_is_generic, *this, options);
    }

    /// Whether the map branches along the curve. True is wrong with a probability below 2^-65.
    Result<bool> verify(const RationalCurve &curve, const Options &options = {}) const {
        return detail::give<bool>(pm_rational_map_verify, *this, curve, options);
    }
};

/// The maps of degree 2 are the gradients of `hessian + mu * cubic` at the roots of `polynomial`.
template <class Integer>
struct RationalPencil {
    std::array<Integer, 10> cubic;
    std::array<Integer, 10> hessian;
    /// From the constant up.
    std::array<Integer, 4> polynomial;
};

/// The verified rational maps that branch along a curve, and for d = 2 their pencil.
class RationalReconstruction
    : public Handle<pm_rational_reconstruction, pm_rational_reconstruction_free> {
public:
    using Handle::Handle;

    /// The degree d of the maps.
    std::size_t degree() const noexcept { return pm_rational_reconstruction_degree(get()); }
    /// The number of rational maps: 1, but 0, 1 or 3 for generic maps with d = 2.
    std::size_t map_count() const noexcept { return pm_rational_reconstruction_map_count(get()); }
    /// What kind of map was found, and what is proved of it: a sum of the flags `PM_FOUND_*`.
    pm_findings findings() const noexcept { return pm_rational_reconstruction_findings(get()); }

    /// A copy of one map.
    Result<RationalMap> map(std::size_t index = 0) const {
        return detail::create<RationalMap>(pm_rational_reconstruction_map, *this, index);
    }

    /// For d = 2, the pencil, or `PM_LIMIT_EXCEEDED` if a coefficient does not fit.
    Result<RationalPencil<std::int64_t>> pencil() const {
        return split(detail::array<std::int64_t>(24, pm_rational_reconstruction_pencil, *this));
    }

    /// For d = 2, the pencil in decimal digits.
    Result<RationalPencil<std::string>> decimal_pencil() const {
        return split(detail::decimals(24, pm_rational_reconstruction_pencil_coefficient, *this));
    }

    /// For d = 2, the root mu of each map, which is an integer, in decimal digits.
    Result<std::vector<std::string>> roots() const {
        return detail::decimals(map_count(), pm_rational_reconstruction_root, *this);
    }

private:
    template <class Integer>
    static Result<RationalPencil<Integer>> split(Result<std::vector<Integer>> all) {
        if (!all) return all.error();
        RationalPencil<Integer> pencil{};
        std::copy_n(all->begin(), 10, pencil.cubic.begin());
        std::copy_n(all->begin() + 10, 10, pencil.hessian.begin());
        std::copy_n(all->begin() + 20, 4, pencil.polynomial.begin());
        return pencil;
    }
};

inline Result<RationalReconstruction> RationalCurve::reconstruct(const Options &options) const {
    return detail::create<RationalReconstruction>(pm_rational_curve_reconstruct, *this, options);
}

inline Result<RationalReconstruction> RationalCurve::reconstruct_general(
    const Options &options) const {
    return detail::create<RationalReconstruction>(pm_rational_curve_reconstruct_general, *this,
                                                  options);
}

}  // namespace planarmap

#endif
#endif
