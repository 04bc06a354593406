//! Surfaces from outlines: how often they come back, how far off, and how quickly.
//!
//! `cargo bench --bench surface -- [--seeds FIRST,END] [--only WORD]`

mod common;
#[path = "../tests/surface/studio/mod.rs"]
mod studio;

use common::{argument, median, numbers, timed};
use planarmap::Control;
use planarmap::contour::views::{SurfaceFit, SurfaceOptions, fit_surface};
use planarmap::control::Random;
use studio::shapes::Kind;
use studio::{SPACING, Shoot, turntable};

/// In shares of the size: a surface is good below the first, and wrong above the second.
const GOOD: f64 = 0.005;
const WRONG: f64 = 0.01;

/// How a row differs from the plain one, which knows the degree and nothing else.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Twist {
    Plain,
    NoDegree,
    Masks,
    Followed,
}

const ROWS: [(Kind, usize, Twist); 17] = [
    (Kind::Triangle(2), 2, Twist::Plain),
    (Kind::Triangle(3), 4, Twist::Plain),
    (Kind::Steiner, 3, Twist::Plain),
    (Kind::Square(2), 4, Twist::Plain),
    (Kind::Square(3), 4, Twist::Plain),
    (Kind::Triangle(4), 4, Twist::Plain),
    (Kind::RationalTriangle(2), 3, Twist::Plain),
    (Kind::RationalTriangle(3), 4, Twist::Plain),
    (Kind::Boy, 8, Twist::Plain),
    (Kind::Potato, 6, Twist::Plain),
    (Kind::Triangle(3), 2, Twist::Plain),
    (Kind::Triangle(3), 4, Twist::NoDegree),
    (Kind::Square(3), 4, Twist::NoDegree),
    (Kind::Triangle(3), 4, Twist::Masks),
    (Kind::Steiner, 3, Twist::Masks),
    (Kind::Square(3), 4, Twist::Followed),
    (Kind::Potato, 6, Twist::Followed),
];

fn timed_fit(shoot: &Shoot, options: &SurfaceOptions<'_>) -> (Option<SurfaceFit>, f64) {
    let views = shoot.views();
    timed(|| fit_surface(&views, options, &mut Control::default()).ok())
}

/// The error if there is a surface, whether it has a warning, and the time.
fn trial(kind: Kind, views: usize, twist: Twist, seed: u64) -> (Option<f64>, bool, f64) {
    let mut shoot = Shoot::new(kind, seed, views);
    let (mut options, mut start) = (shoot.options(), None);
    match twist {
        Twist::Plain => {}
        Twist::NoDegree => options.degree = None,
        Twist::Masks => shoot = shoot.masked(),
        Twist::Followed => {
            start = shoot.fit(&options).ok();
            let moved = shoot.truth.moved(|[x, y, z]| [x + 0.03 * y + 0.02, y - 0.03 * x, z]);
            shoot = Shoot::of(kind, moved, shoot.cameras, SPACING, !seed);
        }
    }
    options.start = start.as_ref().map(|start| &start.surface);
    let (fit, time) = timed_fit(&shoot, &options);
    (fit.as_ref().map(|fit| shoot.error(fit)), fit.is_some_and(|fit| fit.warnings.any()), time)
}

fn row(name: &str, trials: &[(Option<f64>, bool, f64)]) {
    let count = |test: fn(f64, bool) -> bool| {
        trials.iter().filter(|t| t.0.is_some_and(|e| test(e, t.1))).count()
    };
    let mut times: Vec<f64> = trials.iter().map(|trial| 1e3 * trial.2).collect();
    times.sort_by(f64::total_cmp);
    println!(
        "{name:36} {:>4} {:>6} {:>7} {:>5} {:>8.3} {:>7.0} {:>6.0}",
        count(|error, _| error < GOOD),
        count(|_, is_warned| is_warned),
        trials.len() - count(|_, _| true),
        count(|error, is_warned| error > WRONG && !is_warned),
        100.0 * median(trials.iter().map(|trial| trial.0.unwrap_or(f64::INFINITY))),
        times[times.len() / 2],
        times[times.len() * 9 / 10],
    );
}

/// The time of ten times the views, and of ten times the points, over that of four views.
fn scaling(kind: Kind, seed: u64) {
    let time = |views: usize, spacing: f64| {
        median((seed..seed + 3).map(|seed| {
            let shoot =
                Shoot::of(kind, kind.make(&mut Random::new(seed)), turntable(views), spacing, seed);
            timed_fit(&shoot, &shoot.options().with_degree(kind.degree().unwrap_or(8))).1
        }))
    };
    let [plain, views, points] = [time(4, SPACING), time(40, SPACING), time(4, SPACING / 10.0)];
    println!(
        "{kind:?}: 10 × the views take {:.1} × the time, and 10 × the points {:.1} ×",
        views / plain,
        points / plain
    );
}

fn main() {
    let (seeds, only) = (numbers("--seeds", &[1000, 1100]), argument("--only").unwrap_or_default());
    println!(
        "{:36} good warned refused wrong error, % time, ms  90%",
        format!("of {} seeds", seeds[1] - seeds[0])
    );
    for (kind, views, twist) in ROWS {
        let name = format!("{kind:?}, {views} views, {twist:?}");
        if name.contains(&only) {
            row(
                &name,
                &(seeds[0]..seeds[1])
                    .map(|seed| trial(kind, views, twist, seed))
                    .collect::<Vec<_>>(),
            );
        }
    }
    if "scaling".contains(&only) {
        [Kind::Triangle(3), Kind::Steiner, Kind::Potato]
            .into_iter()
            .for_each(|kind| scaling(kind, seeds[0]));
    }
}
