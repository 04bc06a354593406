// What the reader offers beyond the parse functions: the order of variables, notes, and points.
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

/// The same, with a memory limit and chances to cancel.
inline Result<std::string> curve_variables(std::uint64_t prime, std::string_view text,
                                           const char *variables, const Options &options) {
    return detail::text(pm_text_curve_variables_with_options, prime, detail::data(text),
                        text.size(), variables, options);
}

/// As `curve_variables`, for a map: "(s : t : u) = (a : b : c)".
inline Result<std::string> map_variables(std::uint64_t prime, std::string_view text,
                                         const char *variables = nullptr) {
    return detail::text(pm_text_map_variables, prime, detail::data(text), text.size(), variables);
}

/// The same, with a memory limit and chances to cancel.
inline Result<std::string> map_variables(std::uint64_t prime, std::string_view text,
                                         const char *variables, const Options &options) {
    return detail::text(pm_text_map_variables_with_options, prime, detail::data(text), text.size(),
                        variables, options);
}

/// What reading a curve's text leaves out or assumes, in a line for each kind.
inline Result<std::string> curve_notes(std::uint64_t prime, std::string_view text,
                                       const char *variables = nullptr,
                                       const Options &options = {}) {
    return detail::text(pm_text_curve_notes, prime, detail::data(text), text.size(), variables,
                        options);
}

/// As `curve_notes`, for a map.
inline Result<std::string> map_notes(std::uint64_t prime, std::string_view text,
                                     const char *variables = nullptr, const Options &options = {}) {
    return detail::text(pm_text_map_notes, prime, detail::data(text), text.size(), variables,
                        options);
}

/// As `curve_notes`, for a system in msolve's format.
inline Result<std::string> system_notes(std::string_view text, const Options &options = {}) {
    return detail::text(pm_text_system_notes, detail::data(text), text.size(), options);
}

/// The points of a text. The arrays that it gives live as long as it does.
class PointTable : public Handle<pm_point_table, pm_point_table_free> {
public:
    using Handle::Handle;

    /// Reads a table with the columns x and y, and optionally piece, nx, ny and hidden; or a
    /// printed array; or the polygons of LabelMe or COCO.
    static Result<PointTable> parse(std::string_view text) {
        return detail::create<PointTable>(pm_point_table_parse, detail::data(text), text.size());
    }

    /// The same, where `columns`, as in "_,y,x" or "x=East,y=3", overrules the header unless null.
    static Result<PointTable> parse(std::string_view text, const char *columns,
                                    const Options &options = {}) {
        return detail::create<PointTable>(pm_point_table_parse_with_options, detail::data(text),
                                          text.size(), columns, options);
    }

    /// The number of points.
    std::size_t count() const noexcept { return pm_point_table_count(get()); }
    /// x and y of each point in turn.
    const double *positions() const noexcept { return pm_point_table_positions(get()); }
    /// nx and ny of each point in turn, or null if the table has none.
    const double *normals() const noexcept { return pm_point_table_normals(get()); }
    /// The piece of each point, numbered from 0, or null if the table has none.
    const std::uint32_t *pieces() const noexcept { return pm_point_table_pieces(get()); }
    /// For each point 1 if it lies on no outline and else 0, or null if the table does not say.
    const std::uint8_t *hidden() const noexcept { return pm_point_table_hidden(get()); }
    /// What reading left out or assumed, in a line for each kind.
    Result<std::string> notes() const { return detail::text(pm_point_table_notes, *this); }
};

}  // namespace planarmap

#endif
