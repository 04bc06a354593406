// Fits a map to the edges of the first image, tracks it through the others, and writes
// IMAGE.overlay.png and IMAGE.map for each:
//
//     track DEGREE IMAGE...
#include "edges.hpp"

#include <iostream>
#include <optional>

static cv::Mat overlay(const cv::Mat &gray, const planarmap::RealMap &map) {
    cv::Mat picture;
    cv::cvtColor(gray, picture, cv::COLOR_GRAY2BGR);
    const auto polylines = map.contour({{0, 0}, {gray.cols - 1.0, gray.rows - 1.0}}).value();
    for (const auto &polyline : polylines) {
        std::vector<cv::Point> points(polyline.size());
        std::transform(polyline.begin(), polyline.end(), points.begin(), fixed_point);
        cv::polylines(picture, points, false, {0, 200, 255}, 1, cv::LINE_AA, SHIFT);
    }
    const auto mark = [&](const std::vector<planarmap::Pixel> &pixels, const cv::Scalar &colour) {
        for (const auto &p : pixels) {
            if (cv::Rect2d(0, 0, gray.cols, gray.rows).contains({p.x, p.y})) {
                cv::circle(picture, fixed_point(p), 6 << SHIFT, colour, 2, cv::LINE_AA, SHIFT);
            }
        }
    };
    mark(map.cusps().value(), {40, 40, 230});
    mark(map.nodes().value(), {230, 110, 20});
    return picture;
}

int main(int count, char **arguments) try {
    if (count < 3) throw std::runtime_error("usage: track DEGREE IMAGE...");
    const std::size_t degree = std::stoul(arguments[1]);
    std::optional<planarmap::RealMap> map;
    int lost = 0;
    for (const std::string &name : std::vector<std::string>(arguments + 2, arguments + count)) {
        const cv::Mat gray = read_gray(name);
        const auto samples = edge_samples(gray);
        const auto fit = map ? samples.track(*map) : samples.fit(degree);
        if (!fit) {
            // The last good map stays as the start for the next frame.
            std::cerr << name << ": " << fit.error().what() << '\n';
            lost++;
            continue;
        }
        map = fit->map().value();
        const pm_fit_summary summary = fit->summary().value();
        std::cout << name << ": RMS " << summary.rms << " px over " << summary.inlier_count << " of "
                  << samples.size() << " points, effort " << summary.effort
                  << (summary.warnings & PM_FIT_UNDERDETERMINED ? ", not well determined\n" : "\n");
        write_results(name, overlay(gray, *map), *map);
    }
    return lost > 0;
} catch (const std::exception &error) {
    std::cerr << "track: " << error.what() << '\n';
    return 2;
}
