//! Recovery rate, error and time of contour fitting on synthetic scenes.
//!
//! `cargo bench --bench contour -- [FILTER] [--seeds N] [--first SEED] [--verbose]` runs the rows
//! whose name contains FILTER. Times are processor time of one thread.

#[path = "../tests/contour/scene/mod.rs"]
mod scene;

use cpu_time::ThreadTime;
use planarmap::Control;
use planarmap::contour::{FitOptions, fit};
use planarmap::control::Random;
use scene::{Sampling, Scene, quantile, samples};
use std::ops::Range;

struct Settings {
    filter: String,
    seeds: Range<u64>,
    verbose: bool,
}

impl Settings {
    fn from_arguments() -> Self {
        let (mut filter, mut first, mut count, mut verbose) = (String::new(), 1000, 100, false);
        let mut arguments = std::env::args().skip(1);
        while let Some(argument) = arguments.next() {
            let mut number = || arguments.next().and_then(|n| n.parse().ok()).expect("a number");
            match argument.as_str() {
                "--seeds" => count = number(),
                "--first" => first = number(),
                "--verbose" => verbose = true,
                "--bench" => {}
                _ => filter = argument,
            }
        }
        Self { filter, seeds: first..first + count, verbose }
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
        let (mut times, mut scores, mut warned) = (Vec::new(), Vec::new(), 0);
        for seed in settings.seeds.clone() {
            let (scene, random) = (Scene::new(self.degree, seed), &mut Random::new(seed));
            let samples = samples(&scene.sample(self.sampling, random));
            let start = self.offset.map(|offset| scene.moved(offset, random));
            let mut options = FitOptions::new(self.degree);
            (options.sigma, options.start) = (self.sigma_given.then_some(sigma), start.as_ref());
            let clock = ThreadTime::now();
            let result = fit(&samples, &options, &mut Control::default());
            let time = 1e3 * clock.elapsed().as_secs_f64();
            times.push(time);
            match result {
                Ok(fit) => {
                    let score = scene.score(&fit.maps);
                    if settings.verbose
                        && (score.contour >= limit || score.map > 0.1 || fit.underdetermined)
                    {
                        println!(
                            "  seed {seed}: {:.3} px, map {:.3}, predicted {:.3}, coverage {:.3}, effort {}, {time:.0} ms",
                            score.contour, score.map, fit.predicted_error, fit.coverage, fit.effort
                        );
                    }
                    warned += usize::from(fit.underdetermined);
                    scores.push(score);
                }
                Err(error) if settings.verbose => println!("  seed {seed}: {error}, {time:.0} ms"),
                Err(_) => {}
            }
        }
        println!(
            "{:52} {:9} {:8} {:5} {:6} {:7.3} {:6.2}% {:9.1} {:7.0}",
            self.name(),
            scores.iter().filter(|score| score.contour < limit).count(),
            scores.len(),
            scores.iter().filter(|score| score.map > 0.1).count(),
            warned,
            quantile(scores.iter().map(|score| score.contour), 0.5),
            100.0 * quantile(scores.iter().map(|score| score.map), 0.5),
            quantile(times.iter().copied(), 0.5),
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

fn main() {
    let settings = Settings::from_arguments();
    println!(
        "Of {} scenes; wrong: an accepted map is more than 10% from the true one.",
        settings.seeds.clone().count()
    );
    println!("{:52} recovered accepted wrong warned  RMS px map err median ms  max ms", "");
    rows()
        .iter()
        .filter(|row| row.name().contains(&settings.filter))
        .for_each(|row| row.run(&settings));
}
