//! Recovery rate, error and time of contour fitting on synthetic scenes.
//!
//! `cargo bench --bench contour -- [--only FILTER] [--seeds N] [--first SEED] [--verbose]` runs the rows
//! whose name contains FILTER, or one of several with commas between. Times are processor time of one thread.

mod common;
#[path = "../tests/contour/scene/mod.rs"]
mod scene;

use common::{argument, median, numbers, timed};
use planarmap::Control;
use planarmap::contour::{FitOptions, RealMap, Window, fit, reconstruct_real};
use planarmap::control::Random;
use scene::curve::{branching_curve, in_pixels};
use scene::{Sampling, Scene, quantile, samples};
use std::ops::Range;

/// A map further than this from the true one, relative to its coefficients, is wrong.
const WRONG: f64 = 0.1;

struct Settings {
    filter: String,
    seeds: Range<u64>,
    verbose: bool,
}

impl Settings {
    fn wants(&self, name: &str) -> bool {
        self.filter.split(',').any(|part| name.contains(part))
    }

    fn from_arguments() -> Self {
        let (first, count) = (numbers("--first", &[1000])[0], numbers("--seeds", &[100])[0]);
        let verbose = std::env::args().any(|argument| argument == "--verbose");
        Self {
            filter: argument("--only").unwrap_or_default(),
            seeds: first..first + count,
            verbose,
        }
    }
}

#[derive(Clone, Copy)]
struct Row {
    degree: usize,
    sampling: Sampling,
    /// How far off the starting map is, in pixels, if there is one.
    offset: Option<f64>,
    sigma_given: bool,
}

impl Row {
    fn name(&self) -> String {
        let Sampling { sigma, outliers, shuffled, normals, .. } = self.sampling;
        let mut name = match self.offset {
            Some(offset) => format!("track d={} {offset}px σ={sigma}", self.degree),
            None => format!("find d={} σ={sigma}", self.degree),
        };
        let notes = [
            (!self.sigma_given, " estimated"),
            (shuffled, " unordered"),
            (outliers > 0.0, " outliers"),
            (normals, " normals"),
        ];
        name.extend(notes.iter().filter(|note| note.0).map(|note| note.1));
        name + ";"
    }

    fn run(&self, settings: &Settings) {
        let sigma = self.sampling.sigma;
        let limit = sigma * if self.offset.is_some() { 0.6 } else { 0.5 };
        let (mut times, mut scores, mut warned, mut misled) = (Vec::new(), Vec::new(), 0, 0);
        for seed in settings.seeds.clone() {
            let (scene, random) = (Scene::new(self.degree, seed), &mut Random::new(seed));
            let samples = samples(&scene.sample(self.sampling, random));
            let start = self.offset.map(|offset| scene.moved(offset, random));
            let mut options = FitOptions::new(self.degree);
            (options.sigma, options.start) = (self.sigma_given.then_some(sigma), start.as_ref());
            let (result, seconds) = timed(|| fit(&samples, &options, &mut Control::default()));
            let time = 1e3 * seconds;
            times.push(time);
            match result {
                Ok(fit) => {
                    let score = scene.score(&fit.maps);
                    if settings.verbose
                        && (score.contour >= limit || score.map > WRONG || fit.underdetermined)
                    {
                        println!(
                            "  seed {seed}: {:.3} px, map {:.3}, predicted {:.3}, coverage {:.3}, effort {}, {time:.0} ms, {:?}",
                            score.contour,
                            score.map,
                            fit.predicted_error,
                            fit.coverage,
                            fit.effort,
                            fit.warning
                        );
                    }
                    warned += usize::from(score.map <= WRONG && fit.underdetermined);
                    misled += usize::from(score.map > WRONG && !fit.underdetermined);
                    scores.push(score);
                }
                Err(error) if settings.verbose => println!("  seed {seed}: {error}, {time:.0} ms"),
                Err(_) => {}
            }
        }
        println!(
            "{:52} {:9} {:8} {:5} {misled:8} {warned:12} {:7.3} {:6.2}% {:9.2} {:7.1} {:7.0}",
            self.name(),
            scores.iter().filter(|score| score.contour < limit).count(),
            scores.len(),
            scores.iter().filter(|score| score.map > WRONG).count(),
            quantile(scores.iter().map(|score| score.contour), 0.5),
            100.0 * quantile(scores.iter().map(|score| score.map), 0.5),
            quantile(times.iter().copied(), 0.5),
            quantile(times.iter().copied(), 0.9),
            quantile(times, 1.0),
        );
    }
}

fn rows() -> Vec<Row> {
    let plain = |degree, sigma, offset| Row {
        degree,
        sampling: Sampling::new(sigma),
        offset,
        sigma_given: true,
    };
    let variants = |row: Row| {
        let with = |shuffled, outliers, normals| Row {
            sampling: Sampling { shuffled, outliers, normals, ..row.sampling },
            sigma_given: false,
            ..row
        };
        [
            with(false, 0.0, false),
            with(false, 0.0, true),
            with(true, 0.0, false),
            with(false, 0.1, false),
            with(true, 0.1, false),
        ]
    };
    let mut rows = Vec::new();
    for degree in [2, 3] {
        rows.extend([0.1, 0.5, 1.0, 2.0].map(|sigma| plain(degree, sigma, None)));
        rows.extend(variants(plain(degree, 1.0, None)));
    }
    for degree in [2, 3, 4] {
        let row = plain(degree, 0.5, Some(15.0));
        rows.extend([
            row,
            plain(degree, 0.5, Some(50.0)),
            Row { sampling: Sampling { outliers: 0.1, ..row.sampling }, ..row },
        ]);
        rows.push(variants(row)[4]);
    }
    rows
}

/// Success is a map within 10⁻⁵ of the true one.
fn from_equations(degree: usize, digits: usize, settings: &Settings) -> String {
    let results = Vec::from_iter(settings.seeds.clone().map(|seed| {
        let scene = Scene::new(degree, seed);
        let curve = branching_curve(&scene, digits);
        let (found, seconds) = timed(|| reconstruct_real(&curve, &mut Control::default()));
        (found.ok().map(|found| scene.score(&in_pixels(&found.maps)).map), seconds)
    }));
    let errors = results.iter().filter_map(|result| result.0);
    format!(
        "{} recovered, {} accepted, median map error {:.0e}, median {:.0} ms",
        errors.clone().filter(|&error| error < 1e-5).count(),
        errors.clone().count(),
        quantile(errors, 0.5),
        1e3 * median(results.iter().map(|result| result.1))
    )
}

fn scaling(degree: usize, tracks: bool) -> String {
    let [few, many] = [10_000, 100_000].map(|count| {
        1e3 * median((0..7).map(|seed| {
            let (scene, random) = (Scene::new(degree, seed), &mut Random::new(seed));
            let samples = samples(&scene.sample(Sampling { count, ..Sampling::new(0.5) }, random));
            let start = scene.moved(15.0, random);
            let options =
                if tracks { FitOptions::tracking(&start) } else { FitOptions::new(degree) };
            let (found, seconds) = timed(|| fit(&samples, &options, &mut Control::default()));
            if found.is_ok() { seconds } else { f64::INFINITY }
        }))
    });
    format!("10,000 points {few:.0} ms, 100,000 points {many:.0} ms, ratio {:.1}", many / few)
}

/// The median time of each query of a map, before and after it is prepared.
fn queries(degree: usize, settings: &Settings) -> String {
    let image = Window::new([0.0; 2], [scene::SIZE; 2]).unwrap();
    let mut maps = Vec::from_iter(
        settings.seeds.clone().map(|seed| Scene::new(degree, seed).map.to_library()),
    );
    let measure = |maps: &[RealMap]| {
        let time = |ask: &dyn Fn(&RealMap) -> bool| {
            1e3 * median(maps.iter().map(|map| timed(|| assert!(ask(map))).1))
        };
        format!(
            "contour {:.3}, cusps {:.3}, nodes {:.3}, overview {:.3}, preimages {:.3}",
            time(&|map| map.contour(&image, 0.1).is_ok()),
            time(&|map| map.cusps().is_ok()),
            time(&|map| map.nodes().is_ok()),
            time(&|map| map.overview().is_ok()),
            time(&|map| map.preimages([0.5 * scene::SIZE; 2]).is_ok()),
        )
    };
    let before = measure(&maps);
    let preparing = 1e3 * median(maps.iter_mut().map(|map| timed(|| map.prepare().unwrap()).1));
    format!("in ms: {before}; prepare {preparing:.3}; then {}", measure(&maps))
}

fn main() {
    let settings = Settings::from_arguments();
    println!(
        "Of {} scenes; wrong: an accepted map is more than 10% from the true one.",
        settings.seeds.clone().count()
    );
    println!(
        "{:52} recovered accepted wrong unwarned right warned  RMS px map err median ms  90% ms  max ms",
        ""
    );
    rows().iter().filter(|row| settings.wants(&row.name())).for_each(|row| row.run(&settings));
    let show = |name: String, measure: &dyn Fn() -> String| {
        if settings.wants(&name) {
            println!("{name:30} {}", measure());
        }
    };
    for (degree, digits) in [(2, 17), (2, 10), (3, 17), (3, 12), (3, 10)] {
        show(format!("equation d={degree} {digits} digits;"), &|| {
            from_equations(degree, digits, &settings)
        });
    }
    for degree in [3, 4] {
        show(format!("queries d={degree};"), &|| queries(degree, &settings));
    }
    for (name, degree, tracks) in [("find", 2, false), ("find", 3, false), ("track", 3, true)] {
        show(format!("scaling, {name} in degree {degree};"), &|| scaling(degree, tracks));
    }
}
