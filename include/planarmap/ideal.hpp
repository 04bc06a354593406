// Groebner bases, operations on ideals, and the algorithms of Hoxhaj and Schicho on ideals.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef PLANARMAP_IDEAL_HPP
#define PLANARMAP_IDEAL_HPP

#include "prime.hpp"

namespace planarmap {

/// A coefficient, and one exponent for each variable.
struct Term {
    std::uint64_t coefficient;
    std::vector<std::uint16_t> exponents;
};

/// The Hilbert series of the quotient by an ideal: a numerator over (1 - t)^dimension.
class HilbertSeries : public Handle<pm_hilbert, pm_hilbert_free> {
public:
    using Handle::Handle;

    /// The Krull dimension, one more than that of a projective variety. -1 for the whole ring.
    std::int32_t dimension() const noexcept { return pm_hilbert_dimension(get()); }
    /// The degree. In dimension 0 it is the number of solutions with multiplicity.
    std::uint64_t degree() const noexcept { return pm_hilbert_degree(get()); }

    /// The Hilbert function: the dimension of the quotient in one degree.
    Result<std::uint64_t> value(std::size_t degree) const {
        return detail::give<std::uint64_t>(pm_hilbert_value, *this, degree);
    }

    /// The coefficients of the numerator, constant first.
    Result<std::vector<std::int64_t>> numerator() const {
        return detail::array<std::int64_t>(pm_hilbert_numerator_length(get()), pm_hilbert_numerator,
                                           *this);
    }
};

/// The graded Betti numbers of the quotient by a homogeneous ideal.
class BettiTable : public Handle<pm_betti, pm_betti_free> {
public:
    using Handle::Handle;

    /// One more than the length of a minimal free resolution.
    std::size_t columns() const noexcept { return pm_betti_columns(get()); }
    /// One more than the regularity of the quotient.
    std::size_t rows() const noexcept { return pm_betti_rows(get()); }
    /// The rank of the free module at a step.
    std::size_t total(std::size_t step) const noexcept { return pm_betti_total(get(), step); }

    /// The number of generators of a degree at a step, which stands in row `degree - step`.
    std::size_t at(std::size_t step, std::size_t degree) const noexcept {
        return pm_betti_get(get(), step, degree);
    }

    /// The table in Macaulay2's layout.
    Result<std::string> print() const { return detail::text(pm_betti_print, *this); }
};

struct Normalization;

/// A list of polynomials over a prime field, which stands for the ideal that they generate unless
/// a method takes or gives it as a list. planarmap.h describes each operation in full.
class Ideal : public Handle<pm_ideal, pm_ideal_free> {
public:
    using Handle::Handle;
    /// Projective coordinates.
    using Point = std::vector<std::uint64_t>;

    /// From the terms of each generator, in the variables x0, x1, ...
    static Result<Ideal> from_terms(std::uint64_t prime, std::size_t variable_count,
                                    const std::vector<std::vector<Term>> &generators,
                                    pm_order order = PM_ORDER_GREVLEX) {
        std::vector<std::size_t> lengths;
        std::vector<std::uint64_t> coefficients;
        std::vector<std::uint16_t> exponents;
        for (const auto &generator : generators) {
            lengths.push_back(generator.size());
            for (const Term &term : generator) {
                if (term.exponents.size() != variable_count) {
                    return Error(PM_INVALID_INPUT, "a term needs one exponent for each variable");
                }
                coefficients.push_back(term.coefficient);
                exponents.insert(exponents.end(), term.exponents.begin(), term.exponents.end());
            }
        }
        return detail::create<Ideal>(pm_ideal_new, prime, variable_count, order,
                                     detail::data(lengths), lengths.size(),
                                     detail::data(coefficients), detail::data(exponents),
                                     coefficients.size());
    }

    /// Reads polynomials separated by commas or line breaks, in `variables` such as "x,y,z".
    static Result<Ideal> parse(std::uint64_t prime, std::string_view text, const char *variables,
                               pm_order order = PM_ORDER_GREVLEX) {
        return detail::create<Ideal>(pm_ideal_parse, prime, order, detail::data(text), text.size(),
                                     variables);
    }

    /// The same, with a memory limit and chances to cancel.
    static Result<Ideal> parse(std::uint64_t prime, std::string_view text, const char *variables,
                               pm_order order, const Options &options) {
        return detail::create<Ideal>(pm_ideal_parse_with_options, prime, order, detail::data(text),
                                     text.size(), variables, options);
    }

    /// Reads msolve's format.
    static Result<Ideal> parse_system(std::string_view text, pm_order order = PM_ORDER_GREVLEX) {
        return detail::create<Ideal>(pm_ideal_parse_system, order, detail::data(text), text.size());
    }

    /// The same, with a memory limit and chances to cancel.
    static Result<Ideal> parse_system(std::string_view text, pm_order order,
                                      const Options &options) {
        return detail::create<Ideal>(pm_ideal_parse_system_with_options, order, detail::data(text),
                                     text.size(), options);
    }

    /// The ideal of a plane curve.
    static Result<Ideal> of(const Curve &curve) {
        return detail::create<Ideal>(pm_curve_ideal, curve);
    }

    /// The prime of the field.
    std::uint64_t prime() const noexcept { return pm_ideal_prime(get()); }
    /// The monomial order.
    pm_order order() const noexcept { return pm_ideal_order(get()); }
    /// The number of variables.
    std::size_t variable_count() const noexcept { return pm_ideal_variable_count(get()); }
    /// The number of generators.
    std::size_t generator_count() const noexcept { return pm_ideal_generator_count(get()); }

    /// The nonzero terms of a generator, largest first.
    Result<std::vector<Term>> terms(std::size_t index) const {
        const std::size_t count = pm_ideal_term_count(get(), index), width = variable_count();
        std::vector<std::uint64_t> coefficients(count);
        std::vector<std::uint16_t> exponents(count * width);
        auto done = detail::call(pm_ideal_terms, *this, index, detail::data(coefficients),
                                 detail::data(exponents), count);
        if (!done) return done.error();
        std::vector<Term> list;
        for (std::size_t i = 0; i < count; ++i) {
            const std::uint16_t *row = exponents.data() + i * width;
            list.push_back({coefficients[i], {row, row + width}});
        }
        return list;
    }

    /// The generators, expanded, a line each.
    Result<std::string> print() const { return detail::text(pm_ideal_print, *this); }

    /// The same, with a memory limit and chances to cancel.
    Result<std::string> print(const Options &options) const {
        return detail::text(pm_ideal_print_with_options, *this, options);
    }

    /// The reduced Groebner basis: monic, and by ascending leading monomial.
    Result<Ideal> groebner_basis(const Options &options = {}) const {
        return detail::create<Ideal>(pm_ideal_groebner_basis, *this, options);
    }

    /// The reduced Groebner basis in another order.
    Result<Ideal> in_order(pm_order target, const Options &options = {}) const {
        return detail::create<Ideal>(pm_ideal_in_order, *this, target, options);
    }

    /// A homogeneous ideal with as few generators as possible.
    Result<Ideal> minimal_generators(const Options &options = {}) const {
        return detail::create<Ideal>(pm_ideal_minimal_generators, *this, options);
    }

    /// The list of the remainders of a list of polynomials.
    Result<Ideal> normal_forms(const Ideal &list, const Options &options = {}) const {
        return detail::create<Ideal>(pm_ideal_normal_forms, *this, list, options);
    }

    /// Whether every element of `other` lies in this ideal.
    Result<bool> contains(const Ideal &other, const Options &options = {}) const {
        return detail::give<bool>(pm_ideal_contains, *this, other, options);
    }

    /// The elements without the first `count` variables, in the other variables.
    Result<Ideal> eliminate(std::size_t count, const Options &options = {}) const {
        return detail::create<Ideal>(pm_ideal_eliminate, *this, count, options);
    }

    /// The elements of both ideals.
    Result<Ideal> intersection(const Ideal &other, const Options &options = {}) const {
        return detail::create<Ideal>(pm_ideal_intersection, *this, other, options);
    }

    /// The polynomials whose product with every element of `other` lies in this ideal.
    Result<Ideal> quotient(const Ideal &other, const Options &options = {}) const {
        return detail::create<Ideal>(pm_ideal_quotient, *this, other, options);
    }

    /// The polynomials whose product with some power of `other` lies in this ideal.
    Result<Ideal> saturation(const Ideal &other, const Options &options = {}) const {
        return detail::create<Ideal>(pm_ideal_saturation, *this, other, options);
    }

    /// The radical of finitely many affine or projective points.
    Result<Ideal> radical(const Options &options = {}) const {
        return detail::create<Ideal>(pm_ideal_radical, *this, options);
    }

    /// The ideal of the image under the map whose components are the list `map`.
    Result<Ideal> image(const Ideal &map, const Options &options = {}) const {
        return detail::create<Ideal>(pm_ideal_image, *this, map, options);
    }

    /// The syzygies of the n generators, as one list in which each takes n places.
    Result<Ideal> syzygies(const Options &options = {}) const {
        return detail::create<Ideal>(pm_ideal_syzygies, *this, options);
    }

    /// The Hilbert series, with the dimension and the degree.
    Result<HilbertSeries> hilbert_series(const Options &options = {}) const {
        return detail::create<HilbertSeries>(pm_ideal_hilbert_series, *this, options);
    }

    /// The Betti table of a homogeneous ideal.
    Result<BettiTable> betti_table(const Options &options = {}) const {
        return detail::create<BettiTable>(pm_ideal_betti_table, *this, options);
    }

    /// The radical of the singular locus of a plane curve with only nodes and cusps.
    Result<Ideal> adjoints(const Options &options = {}) const {
        return detail::create<Ideal>(pm_ideal_adjoints, *this, options);
    }

    /// The linear normalization of an irreducible plane curve with only nodes and cusps.
    Result<Normalization> linear_normalization(const Options &options = {}) const;

    /// The Veronese surface through the linear normalization of a branching curve.
    Result<Ideal> veronese_surface(const Options &options = {}) const {
        return detail::create<Ideal>(pm_ideal_veronese_surface, *this, options);
    }

    /// A point over the field on a projective variety, from random slices.
    Result<Point> find_point(const Options &options = {}) const {
        return detail::array<std::uint64_t>(variable_count(), pm_ideal_find_point, *this, options);
    }

    /// The linear forms that vanish on a Veronese surface to an order from 1 to d at a point.
    Result<Ideal> osculating_space(const Point &point, std::size_t vanishing_order,
                                   const Options &options = {}) const {
        return detail::create<Ideal>(pm_ideal_osculating_space, *this, detail::data(point),
                                     point.size(), vanishing_order, options);
    }

    /// The list of forms in s, t, u that parametrize a Veronese surface, from points that it finds.
    Result<Ideal> parametrize(const Options &options = {}) const {
        const std::uint64_t *none = nullptr;
        return detail::create<Ideal>(pm_ideal_parametrize, *this, none, none, std::size_t{0},
                                     options);
    }

    /// The same from two distinct points of the surface.
    Result<Ideal> parametrize(const Point &first, const Point &second,
                              const Options &options = {}) const {
        if (first.size() != second.size()) {
            return Error(PM_INVALID_INPUT, "the points have different numbers of coordinates");
        }
        return detail::create<Ideal>(pm_ideal_parametrize, *this, detail::data(first),
                                     detail::data(second), first.size(), options);
    }
};

/// The linear normalization of a plane curve. The first three coordinates project it back.
struct Normalization {
    /// Its ideal, by minimal generators.
    Ideal ideal;
    /// The list of the forms that map the plane curve onto it.
    Ideal map;
};

inline Result<Normalization> Ideal::linear_normalization(const Options &options) const {
    pm_ideal *map = nullptr;
    auto lifted = detail::create<Ideal>(pm_ideal_linear_normalization, *this, options, &map);
    if (!lifted) return lifted.error();
    return Normalization{std::move(*lifted), Ideal(map)};
}

/// As `Curve::reconstruct`, but on ideals from the start.
inline Result<Reconstruction> reconstruct_by_ideals(const Curve &curve,
                                                    const Options &options = {}) {
    return detail::create<Reconstruction>(pm_curve_reconstruct_by_ideals, curve, options);
}

}  // namespace planarmap

#endif
