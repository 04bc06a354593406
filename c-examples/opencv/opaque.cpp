// Finds an opaque surface among the edges of the first image, tracks it through the others, and
// writes IMAGE.overlay.png and IMAGE.map for each. A start is needed above degree 2:
//
//     opaque plane|triangle [START.map] IMAGE...
#include "edges.hpp"

#include <fstream>
#include <iostream>
#include <optional>

using Polylines = std::vector<std::vector<planarmap::Pixel>>;

// The points are about 4 pixels apart, so every other chord makes a dashed line.
static void draw(cv::Mat &picture, const Polylines &polylines, const cv::Scalar &colour, bool dashed) {
    for (const auto &line : polylines) {
        for (std::size_t i = 1; i < line.size(); i += dashed ? 2 : 1) {
            cv::line(picture, fixed_point(line[i - 1]), fixed_point(line[i]), colour, 1, cv::LINE_AA, SHIFT);
        }
    }
}

int main(int count, char **arguments) try {
    std::vector<std::string> words(arguments + 1, arguments + count);
    if (words.size() < 2 || (words[0] != "plane" && words[0] != "triangle")) {
        throw std::runtime_error("usage: opaque plane|triangle [START.map] IMAGE...");
    }
    planarmap::FitOptions options;
    options.opaque = words[0] == "plane" ? PM_DOMAIN_PLANE : PM_DOMAIN_TRIANGLE;
    std::optional<planarmap::RealMap> map;
    if (words[1].size() > 4 && words[1].substr(words[1].size() - 4) == ".map") {
        std::ifstream file(words[1]);
        if (!file) throw std::runtime_error("cannot read the map " + words[1]);
        map = planarmap::RealMap::parse(std::string(std::istreambuf_iterator<char>(file), {})).value();
    }
    int lost = 0;
    for (const std::string &name : std::vector<std::string>(words.begin() + (map ? 2 : 1), words.end())) {
        const cv::Mat gray = read_gray(name);
        const auto samples = edge_samples(gray);
        const auto fit = map ? samples.track(*map, options) : samples.fit(2, options);
        if (!fit) {
            std::cerr << name << ": " << fit.error().what() << '\n';
            lost++;
            continue;
        }
        const pm_fit_summary summary = fit->summary().value();
        std::cout << name << ": " << 100 * summary.coverage << "% of the outline has an edge, expected error "
                  << summary.predicted_pixels << " px\n";
        if (fit->warning() != nullptr) std::cout << name << ": warning: " << fit->warning() << '\n';
        cv::Mat picture;
        cv::cvtColor(gray, picture, cv::COLOR_GRAY2BGR);
        draw(picture, fit->hidden().value(), {255, 200, 0}, true);
        draw(picture, fit->seen().value(), {0, 200, 255}, false);
        map = fit->map().value();
        write_results(name, picture, *map);
    }
    return lost > 0;
} catch (const std::exception &error) {
    std::cerr << "opaque: " << error.what() << '\n';
    return 2;
}
