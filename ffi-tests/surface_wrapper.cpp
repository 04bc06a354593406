// Cameras, surfaces and their fit, through the C++ wrapper.
#include "surface_scene.h"

#include <planarmap.hpp>

using namespace planarmap;

static double distance(SpacePoint a, SpacePoint b) { return std::hypot(a.x - b.x, a.y - b.y, a.z - b.z); }

static Camera camera_of(int view, double away = SHIFT[2]) {
    return Camera::create({400, 0, 320, 0, 400, 320, 0, 0, 1}, {}, {TURNS[view], TURNS[view] + 3}, {0, 0, away}).value();
}

int main() {
    const std::vector<ControlPoint> net{{{1, 0, 0.5}}, {{-0.5, 1, 0}}, {{0, -0.7, -1}}};
    auto views = Views::create().value();
    for (int view = 0; view < VIEWS; view++) {
        const Camera camera = camera_of(view);
        std::vector<Pixel> corners;
        for (const ControlPoint &point : net) {
            const auto [x, y] = camera.project(point.position).value();
            corners.push_back({x, y});
        }
        CHECK(views.add(camera, 640, 640) && views.add_outline(corners, {0, 0, 0}));
        CHECK(views.add_outline(corners, {0}).error().status() == PM_INVALID_INPUT);
    }
    SurfaceOptions options;
    options.degree = 1;
    options.flags = PM_SURFACE_POLYNOMIAL;
    const auto fit = views.fit(PM_DOMAIN_TRIANGLE, options).value();
    CHECK(fit.summary()->warnings == 0 && fit.view_rms()->size() == views.size());
    const Surface found = fit.surface().value();
    CHECK(distance(found.evaluate({1, 1, 1}).value(), {0.5 / 3, 0.1, -0.5 / 3}) < 1e-3);

    const Surface planted = Surface::from_control_net(PM_DOMAIN_TRIANGLE, 1, net).value();
    const auto followed = views.track(planted).value();
    CHECK(followed.summary()->followed == 1);
    CHECK(distance(followed.surface()->control_net()->at(1).position, net[1].position) < 1e-3);
    CHECK(followed.camera(2)->matrix().value() == camera_of(2).matrix().value());

    const Surface again = Surface::parse(planted.print().value()).value();
    CHECK(Surface::from_coefficients(again.domain(), again.degree(), again.coefficients().value())->print().value() ==
          planted.print().value());
    const Mesh mesh = planted.mesh(1).value();
    CHECK(mesh.vertices().size() == 3 && mesh.triangles().size() == 1);
    CHECK(distance(mesh.normals()[0], planted.normal({1, 1, 1}).value()) < 1e-12);
    CHECK(mesh.print(PM_MESH_OBJ)->find("\nf ") != std::string::npos);
    const auto strokes = planted.contour(camera_of(0)).value();
    CHECK(strokes.size() == 1 && strokes[0].is_border && !strokes[0].is_hidden && strokes[0].pixels.size() > 3);

    auto window = Views::create().value();
    std::vector<std::uint8_t> disc(640 * 640);
    for (int i = 0; i < 640 * 640; i++) disc[i] = std::hypot(i % 640 - 320, i / 640 - 320) < 400 * FAR_TANGENT;
    for (int view : {0, 0, 0, 2, 1}) CHECK(window.add_mask(camera_of(view, FAR_SHIFT[2]), disc.data(), 640, 640));
    CHECK(window.replace(2) && window.remove(0) && window.size() == 3);
    MeshOptions cut;
    cut.resolution = 20;
    cut.triangles = 500;
    cut.flags = PM_MESH_FIT_NO_PREDICTION;
    cut.ground = {0, 0, 1, 2.9};
    const auto ball = window.fit_mesh(cut).value();
    const auto vertices = ball.mesh()->vertices();
    for (const SpacePoint vertex : vertices) CHECK(std::abs(distance(vertex, {0, 0, 0}) - BALL_RADIUS) < 0.3);
    CHECK(ball.summary()->parts == 1 && ball.view_rms()->size() == 3);
    CHECK(distance({ball.camera(1)->matrix()->at(8), 0, 0}, {camera_of(1).matrix()->at(8), 0, 0}) < 1e-12);

    const Camera plain = Camera::from_matrix(Camera::parse("1 0 0 0 0 1 0 0 0 0 1 4")->matrix().value()).value();
    CHECK(plain.distort(1, 2).value() == plain.undistort(1, 2).value());
    const Surface roman = Surface::parse("# domain: plane\nt*u\ns*u\ns*t\ns^2+t^2+u^2").value();
    CHECK(roman.real_map(plain)->degree() == 2 && roman.mesh(16)->normals().empty());
}
