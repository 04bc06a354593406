//! Seeded random ideals against Singular.
//!
//! Its answers for the first seeds are in tests/cases/groebner/singular.txt. The ignored test
//! asks Singular itself about many more, and with `RECORD=1` rewrites that file.

use crate::{NAMES, basis, case, polynomials, printed, ring};
use planarmap::Control;
use planarmap::control::Random;
use planarmap::groebner::Ideal;
use planarmap::poly::sparse::{Order, Polynomial, Ring};
use std::io::Write;
use std::process::{Command, Stdio};

const RECORDED_SEEDS: u64 = 24;
const LIVE_SEEDS: u64 = 600;

struct Problem {
    ring: Ring,
    homogeneous: bool,
    first: Ideal,
    second: Ideal,
    /// Finitely many points, with multiplicities and often on coordinate hyperplanes.
    points: Ideal,
    map: Ideal,
    /// Enough for matrices whose rows are combined at random. Zero for the recorded seeds.
    large: Ideal,
}

/// Polynomials of degree 2 in six variables, with few or many terms.
fn large_ideal(prime: u64, generators: u64, random: &mut Random) -> Ideal {
    let (ring, terms) = (ring(prime, 6), 4 + random.below(20));
    let mut term = || {
        let mut exponents = [0; 7];
        (0..2).for_each(|_| exponents[random.below(7) as usize] += 1);
        (random.below(prime), exponents[..6].to_vec())
    };
    let list =
        (0..generators).map(|_| Polynomial::from_terms(ring, (0..terms).map(|_| term())).unwrap());
    Ideal::new(ring, list.chain([Polynomial::zero(ring)])).unwrap()
}

impl Problem {
    fn new(seed: u64) -> Self {
        let random = &mut Random::new(seed);
        let prime = [5, 7, 101, 32003, 65537, 536_870_909, 2_147_483_647][random.below(7) as usize];
        let count = 2 + random.below(3) as usize;
        let (ring, homogeneous) = (ring(prime, count), seed.is_multiple_of(2));
        let mut some = |most: u64| 1 + random.below(most) as usize;
        let sizes = [some(count as u64 + 1), some(3), some(3)];
        let mut polynomial = |most_degree: u64| {
            let degree = 1 + random.below(most_degree);
            let terms = (0..1 + random.below(4)).map(|term| {
                let mut exponents = vec![0; count];
                let degree =
                    if homogeneous || term == 0 { degree } else { random.below(degree + 1) };
                (0..degree).for_each(|_| exponents[random.below(count as u64) as usize] += 1);
                (random.below(prime), exponents)
            });
            Polynomial::from_terms(ring, terms).unwrap()
        };
        let second: Vec<_> = (0..sizes[1]).map(|_| polynomial(2)).collect();
        // A shared factor keeps quotients and saturations from being trivial.
        let first: Vec<_> = (0..sizes[0])
            .map(
                |i| if i % 2 == 0 { polynomial(3) } else { polynomial(2).mul(&second[0]).unwrap() },
            )
            .collect();
        let points: Vec<_> = (0..count - usize::from(homogeneous))
            .map(|i| {
                let (a, b) = (polynomial(2), polynomial(1));
                let times = if prime == 5 && i == 0 { 5 } else { 1 + i % 2 };
                (0..times).fold(a, |product, _| product.mul(&b).unwrap())
            })
            .collect();
        let map: Vec<_> = (0..sizes[2]).map(|_| polynomial(2)).collect();
        let [first, second, points, map] =
            [first, second, points, map].map(|list| Ideal::new(ring, list).unwrap());
        let large =
            large_ideal(prime, if seed < RECORDED_SEEDS { 0 } else { 5 + seed % 3 }, random);
        Self { ring, homogeneous, first, second, points, map, large }
    }

    /// Prints lines of the form `seed question answer`.
    fn script(&self, seed: u64) -> String {
        let (prime, count) = (self.ring.field().prime(), self.ring.variables());
        let (names, targets) = (NAMES[..count].join(","), self.map.generators().len());
        let [first, second, points, map] =
            [&self.first, &self.second, &self.points, &self.map].map(|i| printed(i.generators()));
        let (finite, rest) = (usize::from(self.homogeneous), count - 1);
        let (target_names, large) = (NAMES[..targets].join(","), printed(self.large.generators()));
        format!(
            r#"
            ring R = {prime},({names}),dp; short = 0; string s = "{seed} ";
            ideal I = {first}; ideal J = {second}; ideal P = {points}; ideal M = {map};
            ideal G = std(I);
            s + "grevlex " + string(G);
            s + "normal-form " + string(reduce(J[1]^2, G));
            s + "quotient " + string(std(quotient(I, J)));
            s + "saturation " + string(std(saturated(I, J)));
            s + "intersection " + string(std(intersect(I, J)));
            s + "elimination " + string(std(eliminate(I, x)));
            if (dim(G) >= 0) {{ s + "dimension " + string(dim(G)) + " " + string(mult(G)); }}
            s + "hilbert " + string(size(kbase(std(lead(G)), 4)));
            if ({prime} < 2^29 && dim(std(P)) >= 0 && dim(std(P)) <= {finite}) {{
                s + "radical " + string(std(radical(P)));
            }}
            module S = syz(I);
            if ({finite}) {{ S = minbase(S); }}
            s + "syzygies " + string(size(S)) + " " + string(transpose(matrix(S, ncols(I), ncols(S))));
            if ({finite} && size(I) > 0) {{
                intmat B = betti(mres(I, 0)); s + "betti " + string(ncols(B)) + " " + flat(B); kill B;
            }}
            ring T = {prime},({target_names}),dp; short = 0;
            s + "image " + string(std(preimage(R, M, I)));
            ring L = {prime},({names}),lp; short = 0;
            s + "lex " + string(std(imap(R, G)));
            ring E = {prime},({names}),(dp({rest}),dp(1)); short = 0;
            s + "block " + string(std(imap(R, G)));
            ring W = {prime},(x,y,z,w,a,b),dp; short = 0;
            s + "large " + string(std(ideal({large})));
            kill R, T, L, E, W, s;
            "#
        )
    }

    fn check(&self, question: &str, answer: &str, control: &mut Control) {
        let (first, second, count) = (&self.first, &self.second, self.ring.variables());
        let ours = match question {
            "grevlex" => first.groebner_basis(control),
            "large" => self.large.groebner_basis(control),
            "lex" => first.in_order(Order::Lex, control),
            // From a basis the way is a conversion, and from generators mostly F4 itself.
            "block" => basis(first).in_order(Order::Elimination(count - 1), control),
            "quotient" => first.quotient(second, control),
            "saturation" => first.saturation(second, control),
            "intersection" => first.intersection(second, control),
            "radical" => self.points.radical(control),
            "image" => first.image(self.map.generators(), control),
            "elimination" => {
                let rest = first.eliminate(1, control).unwrap();
                let widen = |p: &Polynomial| {
                    Polynomial::from_terms(
                        self.ring,
                        p.terms().map(|(c, e)| (c, [&[0], e].concat())),
                    )
                    .unwrap()
                };
                Ideal::new(self.ring, rest.generators().iter().map(widen))
            }
            "syzygies" => return self.check_syzygies(answer, control),
            _ => return self.check_value(question, answer, control),
        }
        .unwrap();
        // Singular's bases are reduced but need not be monic or sorted.
        let monic = |p: &Polynomial| {
            let inverse = self.ring.field().inv(p.terms().next()?.0);
            Some(printed(&[p.mul(&Polynomial::constant(p.ring(), inverse).unwrap()).unwrap()]))
        };
        let mut theirs: Vec<_> =
            polynomials(ours.ring(), answer).iter().filter_map(monic).collect();
        let mut ours: Vec<_> = ours.generators().chunks(1).map(printed).collect();
        theirs.sort();
        ours.sort();
        assert_eq!(ours, theirs);
    }

    fn check_value(&self, question: &str, answer: &str, control: &mut Control) {
        let series = self.first.hilbert_series(control).unwrap();
        match question {
            "normal-form" => {
                let root = &self.second.generators()[0];
                let form = self.first.normal_form(&root.mul(root).unwrap(), control).unwrap();
                assert_eq!(vec![form], polynomials(self.ring, answer));
            }
            "dimension" => {
                assert_eq!(format!("{} {}", series.dimension().unwrap(), series.degree()), answer)
            }
            "hilbert" => assert_eq!(series.value(4).unwrap().to_string(), answer),
            "betti" => {
                let table = &self.first.betti_table(control).unwrap();
                let row = |row| {
                    (0..table.columns()).map(move |step| table.get(step, step + row).to_string())
                };
                let entries: Vec<_> = (0..table.rows()).flat_map(row).collect();
                assert_eq!(format!("{} {}", table.columns(), entries.join(",")), answer);
            }
            _ => panic!("Singular printed something else"),
        }
    }

    fn check_syzygies(&self, answer: &str, control: &mut Control) {
        let (number, entries) = answer.split_once(' ').unwrap();
        let (theirs, width) = (polynomials(self.ring, entries), self.first.generators().len());
        let ours = self.first.syzygies(control).unwrap();
        if self.homogeneous {
            assert_eq!(ours.rows().len().to_string(), number);
        }
        assert_eq!(
            self.module(ours.rows()).generators(),
            self.module(theirs.chunks(width)).generators()
        );
    }

    /// A module as an ideal, with a variable for each component, and all products of two of these.
    fn module<'a>(&self, rows: impl Iterator<Item = &'a [Polynomial]>) -> Ideal {
        let (count, width) = (self.ring.variables(), self.first.generators().len());
        let large = ring(self.ring.field().prime(), count + width);
        let unit = |i| Polynomial::variable(large, count + i).unwrap();
        let term = |i: usize, (c, e): (u64, &[u16])| {
            (c, e.iter().copied().chain((0..width).map(|j| u16::from(i == j))).collect::<Vec<_>>())
        };
        let vectors = rows.map(|row| {
            let terms =
                row.iter().enumerate().flat_map(|(i, p)| p.terms().map(move |t| term(i, t)));
            Polynomial::from_terms(large, terms).unwrap()
        });
        let products =
            (0..width).flat_map(|i| (0..=i).map(move |j| unit(i).mul(&unit(j)).unwrap()));
        basis(&Ideal::new(large, vectors.chain(products)).unwrap())
    }
}

fn check_all(answers: &str, seeds: u64) {
    assert!(answers.lines().count() as u64 >= 11 * seeds);
    for line in answers.lines() {
        let [seed, question, answer] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        println!("{seed} {question}");
        let seed = seed.parse().unwrap();
        Problem::new(seed).check(question, answer, &mut Control::new(seed));
    }
}

pub const PREAMBLE: &str = r#"
        LIB "primdec.lib"; option(redSB); option(redTail); option(noredefine);
        proc saturated(ideal I, ideal J) {
            ideal Q = quotient(I, J);
            while (size(reduce(Q, std(I))) > 0) { I = Q; Q = quotient(I, J); }
            return(Q);
        }
        proc flat(intmat B) { intvec v = B[1..nrows(B), 1..ncols(B)]; return(string(v)); }
    "#;

fn ask_singular(seeds: u64) -> String {
    let script: String = (0..seeds).map(|seed| Problem::new(seed).script(seed)).collect();
    run_singular(format!("{PREAMBLE}{script}"))
}

/// What Singular prints for a script.
pub fn run_singular(script: String) -> String {
    let mut command = Command::new("Singular");
    let mut child = command
        .args(["-q", "--random=1"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    std::thread::spawn(move || writeln!(input, "{script}quit;"));
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
}

#[test]
fn recorded_answers_agree() {
    check_all(&case("groebner/singular.txt"), RECORDED_SEEDS);
}

#[test]
#[ignore = "needs Singular"]
fn live_answers_agree() {
    if std::env::var_os("RECORD").is_some() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/groebner/singular.txt");
        std::fs::write(path, ask_singular(RECORDED_SEEDS)).unwrap();
    }
    check_all(&ask_singular(LIVE_SEEDS), LIVE_SEEDS);
}
