//! Seeded systems over the rationals and modulo 2 and 3 against Singular, and unlucky primes.
//!
//! Singular's answers for the first seeds are in tests/cases/groebner/characteristics.txt. The
//! ignored test asks it about many more, and with `RECORD=1` rewrites that file.

use crate::singular::{PREAMBLE, run_singular};
use crate::{NAMES, case, printed};
use planarmap::control::Random;
use planarmap::field::is_prime;
use planarmap::groebner::Ideal;
use planarmap::poly::sparse::{Order, Ring};
use planarmap::text::{self, print};
use planarmap::{Control, Field, Result, rational};

const RECORDED_SEEDS: u64 = 18;
const LIVE_SEEDS: u64 = 900;

struct Problem {
    characteristic: u64,
    names: &'static [&'static str],
    first: String,
    second: String,
    /// Finitely many points, with multiplicities.
    points: String,
}

impl Problem {
    fn new(seed: u64) -> Self {
        let random = &mut Random::new(seed);
        let (characteristic, names) =
            ([0, 2, 3][seed as usize % 3], &NAMES[..2 + random.below(3) as usize]);
        let (largest, is_homogeneous) =
            ([3, 100, 1 << 40][random.below(3) as usize], random.below(3) == 0);
        let generators = 1 + random.below(names.len() as u64);
        let mut polynomial = |most_degree: u64| {
            let degree = 1 + random.below(most_degree);
            let terms = (0..2 + random.below(4)).map(|_| {
                let mut term = format!(
                    "{}{}",
                    ["+", "-"][random.below(2) as usize],
                    1 + random.below(largest)
                );
                if characteristic == 0 && random.below(4) == 0 {
                    term += &format!("/{}", 1 + random.below(12));
                }
                let degree = if is_homogeneous { degree } else { random.below(degree + 1) };
                (0..degree).fold(term, |term, _| {
                    term + "*" + names[random.below(names.len() as u64) as usize]
                })
            });
            format!("(0*x{})", terms.collect::<String>())
        };
        let second = polynomial(2);
        // A shared factor keeps quotients and saturations from being trivial.
        let first = (0..generators)
            .map(|at| if at == 1 { format!("{}*{second}", polynomial(1)) } else { polynomial(3) });
        let first = first.collect::<Vec<_>>().join(",");
        let point = |(at, name)| match at {
            0 => format!("({name}^2+{})^{}", polynomial(1), characteristic.max(2)),
            1 => format!("{name}^2+{}", polynomial(1)),
            _ => format!("{name}+x"),
        };
        let points = names.iter().enumerate().map(point).collect::<Vec<_>>().join(",");
        Self { characteristic, names, first, second, points }
    }

    /// Prints lines of the form `seed question answer`, each answer monic and by ascending lead.
    fn script(&self, seed: u64) -> String {
        let Self { characteristic, first, second, points, .. } = self;
        let names = self.names.join(",");
        format!(
            r#"
            ring R = {characteristic},({names}),dp; short = 0; string s = "{seed} ";
            ideal I = {first}; ideal J = {second}; ideal P = {points};
            s + "grevlex " + monic(I);
            s + "quotient " + monic(quotient(I, J));
            s + "saturation " + monic(saturated(I, J));
            s + "intersection " + monic(intersect(I, J));
            s + "radical " + monic(radical(P));
            ring L = {characteristic},({names}),lp; short = 0;
            s + "lex " + monic(groebner(imap(R, P)));
            kill R, L, s;
            "#
        )
    }

    /// Our answer and Singular's, each printed by us.
    fn over_the_rationals(
        &self,
        question: &str,
        answer: &str,
        control: &mut Control,
    ) -> Result<[String; 2]> {
        let order = if question == "lex" { Order::Lex } else { Order::Grevlex };
        let read = |list: &str| rationals(list, order, self.names);
        let (first, second, points) = (read(&self.first), read(&self.second), read(&self.points));
        let ours = match question {
            "grevlex" => first.groebner_basis(control),
            "quotient" => first.quotient(&second, control),
            "saturation" => first.saturation(&second, control),
            "intersection" => first.intersection(&second, control),
            "radical" => points.radical(control),
            _ => points.groebner_basis(control),
        };
        Ok([ours?, read(answer)].each_ref().map(listed))
    }

    fn modulo_the_prime(
        &self,
        question: &str,
        answer: &str,
        control: &mut Control,
    ) -> Result<[String; 2]> {
        let order = if question == "lex" { Order::Lex } else { Order::Grevlex };
        let ring = Ring::new(Field::of_any_prime(self.characteristic)?, self.names.len(), order)?;
        let read = |list: &str| {
            Ideal::new(ring, crate::polynomials(ring, list).into_iter().filter(|p| !p.is_zero()))
        };
        let (first, second, points) =
            (read(&self.first)?, read(&self.second)?, read(&self.points)?);
        let ours = match question {
            "grevlex" => first.groebner_basis(control),
            "quotient" => first.quotient(&second, control),
            "saturation" => first.saturation(&second, control),
            "intersection" => first.intersection(&second, control),
            "radical" => points.radical(control),
            _ => points.groebner_basis(control),
        };
        Ok([ours?, read(answer)?].map(|ideal| printed(ideal.generators())))
    }
}

fn rationals(list: &str, order: Order, names: &[&str]) -> rational::Ideal {
    text::read_rational_ideal(list.as_bytes(), order, names, &mut Control::default()).unwrap()
}

fn listed(ideal: &rational::Ideal) -> String {
    let generators = ideal.generators().iter().filter(|generator| !generator.is_zero());
    generators
        .map(|each| print::rational_sparse(each, &NAMES).to_string())
        .collect::<Vec<_>>()
        .join(",")
}

fn check_all(answers: &str, seeds: u64) {
    assert_eq!(answers.lines().count() as u64, 6 * seeds);
    for line in answers.lines() {
        let [seed, question, answer] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let seed = seed.parse().unwrap();
        let (problem, control) = (Problem::new(seed), &mut Control::new(seed));
        let answers = match problem.characteristic {
            0 => problem.over_the_rationals(question, answer, control),
            _ => problem.modulo_the_prime(question, answer, control),
        };
        let [ours, theirs] = answers.unwrap_or_else(|error| panic!("{seed} {question}: {error}"));
        assert_eq!(ours, theirs, "{seed} {question}");
    }
}

fn ask_singular(seeds: u64) -> String {
    const MONIC: &str = "proc monic(ideal I) { return(string(sort(simplify(std(I), 1))[1])); }";
    let script: String = (0..seeds).map(|seed| Problem::new(seed).script(seed)).collect();
    run_singular(format!("{PREAMBLE}{MONIC}{script}"))
}

#[test]
fn recorded_answers_agree() {
    check_all(&case("groebner/characteristics.txt"), RECORDED_SEEDS);
}

#[test]
#[ignore = "needs Singular"]
fn live_answers_agree() {
    if std::env::var_os("RECORD").is_some() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/groebner/characteristics.txt");
        std::fs::write(path, ask_singular(RECORDED_SEEDS)).unwrap();
    }
    check_all(&ask_singular(LIVE_SEEDS), LIVE_SEEDS);
}

/// The first primes that lifting works with under the seed 0.
fn working_primes() -> impl Iterator<Item = u64> {
    let mut random = Random::new(Random::new(0).bits());
    std::iter::repeat_with(move || random.bits() >> 33 | 1 << 30 | 1).filter(|&n| is_prime(n))
}

#[test]
fn unlucky_primes_cost_only_time() {
    let primes: Vec<_> = working_primes().take(6).map(|prime| prime.to_string()).collect();
    let lifting = |list: &str| {
        let mut primes = 0;
        let mut count = |progress: planarmap::control::Progress| {
            primes = primes.max(if progress.stage.name() == "lifting" { progress.done } else { 0 });
            std::ops::ControlFlow::Continue(())
        };
        let control = &mut Control::new(0).with_observer(&mut count);
        let basis = rationals(list, Order::Grevlex, &NAMES[..2]).groebner_basis(control).unwrap();
        (listed(&basis), primes)
    };
    let all = primes.join("*");
    for (system, basis) in [
        // These primes see the whole ring, a larger ideal, no second term, or a denominator of 0.
        ("P*x-1, y", "y, x-1/P"),
        ("x+y, x+(P+1)*y", "y, x"),
        ("x+P*y+1", "x+P*y+1"),
        ("x/P+y", "x+P*y"),
        // They see the same leading monomials, but another point: x = 2 for x = 1/P.
        ("(P*x-1)*(x-2), (P*x-1)*P, y", "y, x-1/P"),
        ("(P*x-1)*(x-2), (P*x-1)*P, y-7*x", "y-7/P, x-1/P"),
    ] {
        let [system, basis] = [system, basis].map(|text| text.replace('P', &format!("({all})")));
        assert_eq!(lifting(&system).0, listed(&rationals(&basis, Order::Grevlex, &NAMES[..2])));
    }
    // The primes above are indeed those at work: a basis this small takes one lucky prime.
    assert_eq!(lifting("x+y, x+2*y"), ("y,x".to_owned(), 0));
    let (basis, used) = lifting(&format!("x+y, x+({all}+1)*y"));
    assert!(basis == "y,x" && used >= primes.len(), "{basis} {used}");
}
