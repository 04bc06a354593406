// Images of a translucent surface whose map is known.
#ifndef SCENE_HPP
#define SCENE_HPP

#include <cmath>
#include <numeric>
#include <opencv2/imgproc.hpp>
#include <planarmap/contour.hpp>

constexpr int SIZE = 1000;

// The coefficients of a map, a form in each row.
using Coefficients = cv::Mat_<double>;

inline planarmap::RealMap to_map(std::size_t degree, const Coefficients &rows) {
    return planarmap::RealMap::from_coefficients(degree, {rows.begin(), rows.end()}).value();
}

// Calls visit(i, j, k) for each monomial s^i t^j u^k, in the library's order.
template <class Visit>
void for_each_monomial(int degree, Visit visit) {
    for (int i = degree; i >= 0; i--) {
        for (int j = degree - i; j >= 0; j--) visit(i, j, degree - i - j);
    }
}

// Points along the contour within a square, a step apart after `embed`.
template <class Embed>
auto spaced(const planarmap::RealMap &map, double low, double high, double step, Embed embed) {
    std::vector<decltype(embed(planarmap::Pixel{}))> points;
    const auto polylines = map.contour({{low, low}, {high, high}}, 1e-5 * (high - low)).value();
    for (const auto &line : polylines) {
        double ahead = step / 2;
        for (std::size_t i = 1; i < line.size(); i++) {
            const auto from = embed(line[i - 1]), to = embed(line[i]);
            const double length = cv::norm(to - from);
            for (; ahead < length; ahead += step) points.push_back(from + (to - from) * (ahead / length));
            ahead -= length;
        }
    }
    return points;
}

// The RMS distance from the visible contour of `truth` to that of `map`, in pixels.
inline double contour_error(const planarmap::RealMap &truth, const planarmap::RealMap &map) {
    const auto vector = [](planarmap::Pixel p) { return cv::Vec2d(p.x, p.y); };
    const auto points = spaced(truth, 0, SIZE - 1, 8, vector);
    const auto polylines = map.contour({{-100, -100}, {SIZE + 100, SIZE + 100}}, 0.01).value();
    double sum = 0;
    for (const auto &point : points) {
        double least = SIZE * SIZE;
        for (const auto &line : polylines) {
            for (std::size_t i = 1; i < line.size(); i++) {
                const cv::Vec2d chord = vector(line[i]) - vector(line[i - 1]), offset = point - vector(line[i - 1]);
                const cv::Vec2d gap = offset - chord * std::clamp(offset.dot(chord) / (chord.dot(chord) + 1e-30), 0.0, 1.0);
                least = std::min(least, gap.dot(gap));
            }
        }
        sum += least;
    }
    return std::sqrt(sum / static_cast<double>(points.size()));
}

// A random map seen by a camera that is aimed at its contour. It changes steadily, so that the
// contour moves by about 15 pixels from one frame to the next.
class Scene {
public:
    Scene(int degree, int seed) : degree_(degree), random_(cv::RNG(seed + 1).next() * 0x9e3779b97f4a7c15u + degree) {
        std::vector<cv::Vec3d> rays;
        while (rays.size() < 50) {
            first_ = random_map();
            rays = spaced(to_map(degree, first_), -30, 30, 0.02,
                          [](planarmap::Pixel p) { return cv::normalize(cv::Vec3d(p.x, p.y, 1)); });
        }
        const Coefficients camera(aim(rays));
        first_ = camera * first_;
        change_ = camera * random_map() * 1e-3;
        change_ *= 15 / contour_error(map(0), map(1));
    }

    planarmap::RealMap map(int frame) const { return to_map(degree_, first_ + frame * change_); }

    // Each sheet of the surface darkens the pixels behind it. The source is cut into triangles, so
    // the picture owes nothing to the library's tracing.
    cv::Mat image(int frame) {
        const Coefficients rows = first_ + frame * change_;
        cv::Mat_<double> steps(SIZE * SUBROWS, SIZE + 2, 0.0);
        for (int face = 0; face < 3; face++) {
            std::vector<cv::Vec3d> above, below;
            for (int i = 0; i <= MESH; i++, above.swap(below), below.clear()) {
                for (int j = 0; j <= MESH; j++) {
                    cv::Vec3d p(1, 1, 1);
                    p[(face + 1) % 3] = 2.0 * i / MESH - 1, p[(face + 2) % 3] = 2.0 * j / MESH - 1;
                    below.push_back(evaluate(rows, p));
                    if (i == 0 || j == 0) continue;
                    add_triangle(steps, above[j - 1], above[j], below[j]);
                    add_triangle(steps, above[j - 1], below[j - 1], below[j]);
                }
            }
        }
        for (int row = 0; row < steps.rows; row++) std::partial_sum(steps[row], steps[row] + SIZE, steps[row]);
        cv::Mat sheets, noise(SIZE, SIZE, CV_64F), gray;
        cv::resize(steps.colRange(0, SIZE), sheets, {SIZE, SIZE}, 0, 0, cv::INTER_AREA);
        cv::GaussianBlur(sheets, sheets, {}, 0.7);
        random_.fill(noise, cv::RNG::NORMAL, 0, 2);
        cv::Mat(240 - 23 * sheets + noise).convertTo(gray, CV_8U);
        return gray;
    }

private:
    static constexpr int MESH = 300, SUBROWS = 3;

    Coefficients random_map() {
        Coefficients rows(3, static_cast<int>(planarmap::monomial_count(degree_)));
        random_.fill(rows, cv::RNG::NORMAL, 0, 1);
        int column = 0;
        for_each_monomial(degree_, [&](int i, int j, int k) {
            rows.col(column++) /= std::sqrt(std::tgamma(i + 1) * std::tgamma(j + 1) * std::tgamma(k + 1));
        });
        return rows;
    }

    cv::Vec3d evaluate(const Coefficients &rows, const cv::Vec3d &p) const {
        const auto power = [](double x, int n) {
            double product = 1;
            while (n-- > 0) product *= x;
            return product;
        };
        cv::Vec3d value;
        int column = 0;
        for_each_monomial(degree_, [&](int i, int j, int k) {
            value += cv::Vec3d(rows(0, column), rows(1, column), rows(2, column)) * (power(p[0], i) * power(p[1], j) * power(p[2], k));
            column++;
        });
        return value;
    }

    // A camera that sees about four fifths of the rays.
    cv::Matx33d aim(const std::vector<cv::Vec3d> &rays) {
        const auto quantile = [&](double share, auto measure) {
            std::vector<double> values(rays.size());
            std::transform(rays.begin(), rays.end(), values.begin(), measure);
            std::sort(values.begin(), values.end());
            return values[static_cast<std::size_t>(share * static_cast<double>(values.size()))];
        };
        const auto direction = [&] {
            cv::Vec3d v;
            for (double &x : v.val) x = random_.gaussian(1);
            return cv::normalize(v);
        };
        cv::Vec3d axis;
        double best = -1;
        for (int attempt = 0; attempt < 300; attempt++) {
            const cv::Vec3d other = direction();
            const double clearance = quantile(0.15, [&](auto ray) { return std::abs(ray.dot(other)); });
            if (clearance > best) best = clearance, axis = other;
        }
        cv::Vec3d x = cv::normalize(axis.cross(direction())), y = axis.cross(x);
        for (cv::Vec3d *side : {&x, &y}) {
            const auto seen = [&](auto ray) { return ray.dot(*side) / ray.dot(axis); };
            *side -= axis * ((quantile(0.08, seen) + quantile(0.92, seen)) / 2);
        }
        const double zoom = 0.45 * SIZE / quantile(0.8, [&](auto ray) {
            return std::max(std::abs(ray.dot(x)), std::abs(ray.dot(y))) / std::abs(ray.dot(axis));
        });
        x = x * zoom + axis * (SIZE / 2), y = y * zoom + axis * (SIZE / 2);
        return {x[0], x[1], x[2], y[0], y[1], y[2], axis[0], axis[1], axis[2]};
    }

    // Marks where each row enters and leaves a triangle, which may pass through infinity.
    static void add_triangle(cv::Mat_<double> &steps, cv::Vec3d a, cv::Vec3d b, cv::Vec3d c) {
        const bool finite = a[2] * b[2] > 0 && a[2] * c[2] > 0;
        const auto [top, bottom] = std::minmax({a[1] / a[2], b[1] / b[2], c[1] / c[2]});
        const auto row_of = [&](double y) { return static_cast<int>(std::clamp((y + 0.5) * SUBROWS + 0.5, 0.0, 1.0 * steps.rows)); };
        const cv::Vec3d sides[] = {a.cross(b), b.cross(c), c.cross(a)};
        for (int row = finite ? row_of(top) : 0, end = finite ? row_of(bottom) : steps.rows; row < end; row++) {
            const double y = (row + 0.5) / SUBROWS - 0.5;
            for (const double sign : {1.0, -1.0}) {
                double left = 0, right = SIZE;
                for (const auto &side : sides) {
                    const double x = 0.5 - (side[1] * y + side[2]) / side[0];
                    if (sign * side[0] > 0) left = std::max(left, x);
                    else right = std::min(right, x);
                }
                if (!(left < right)) continue;
                for (const auto &[x, step] : {std::pair(left, 1.0), std::pair(right, -1.0)}) {
                    const int column = static_cast<int>(x);
                    steps(row, column) += step * (column + 1 - x), steps(row, column + 1) += step * (x - column);
                }
            }
        }
    }

    int degree_;
    cv::RNG random_;
    Coefficients first_, change_;
};

#endif
