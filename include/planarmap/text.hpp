// What the reader offers beyond the parse functions: the order of variables, and CSV.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef PLANARMAP_TEXT_HPP
#define PLANARMAP_TEXT_HPP

#include "base.hpp"

namespace planarmap {

/// Which variable of a curve's text is which coordinate, as in "(x : y : z) = (a : b : 1)".
/// The text is read modulo `prime`, or in characteristic zero if that is 0.
inline Result<std::string> curve_variables(std::uint64_t prime, std::string_view text,
                                           const char *variables = nullptr) {
    return detail::text(pm_text_curve_variables, prime, detail::data(text), text.size(), variables);
}

/// As `curve_variables`, for a map: "(s : t : u) = (a : b : c)".
inline Result<std::string> map_variables(std::uint64_t prime, std::string_view text,
                                         const char *variables = nullptr) {
    return detail::text(pm_text_map_variables, prime, detail::data(text), text.size(), variables);
}

/// The points of a CSV text. The arrays that it gives live as long as it does.
class PointTable : public Handle<pm_point_table, pm_point_table_free> {
public:
    using Handle::Handle;

    /// Reads CSV with the columns x and y, and optionally piece, nx and ny.
    static Result<PointTable> parse(std::string_view text) {
        return detail::create<PointTable>(pm_point_table_parse, detail::data(text), text.size());
    }

    /// The number of points.
    std::size_t count() const noexcept { return pm_point_table_count(get()); }
    /// x and y of each point in turn.
    const double *positions() const noexcept { return pm_point_table_positions(get()); }
    /// nx and ny of each point in turn, or null if the table has none.
    const double *normals() const noexcept { return pm_point_table_normals(get()); }
    /// The piece of each point, numbered from 0, or null if the table has none.
    const std::uint32_t *pieces() const noexcept { return pm_point_table_pieces(get()); }
};

}  // namespace planarmap

#endif
