// Takes the branching curve of a cubic map modulo 32003, and gets the map back from it.
#include <iostream>
#include <planarmap.hpp>

int main() try {
    const auto original = planarmap::Map::random(32003, 3, 1).value();
    const auto curve = original.branch().value();
    const auto map = curve.reconstruct().value().map().value();
    const bool same = map.is_right_equivalent(original).value();
    std::cout << map.print().value() << "\n# " << (same ? "equivalent to" : "not")
              << " the original map\n";
    return same ? 0 : 1;
} catch (const planarmap::Error &error) {
    std::cerr << planarmap::status_message(error.status()) << ": " << error.what() << '\n';
    return 1;
}
