//! Seeded curves and maps as Macaulay2, Singular, PARI/GP and SymPy print them.
//!
//! Their output for the first seeds is in tests/cases/programs. The ignored test runs them for many
//! more, and with `RECORD=1` rewrites those files. `PYTHON` names a Python that has SymPy.

use crate::{case, check_all, field, options, pick};
use planarmap::control::Random;
use planarmap::text::{Domain, Rationals, print, read_curve, read_map};
use std::io::Write;
use std::process::{Command, Stdio};

const RECORDED_SEEDS: u64 = 4;
const LIVE_SEEDS: u64 = 48;
/// What a program prints before each answer, with the seed and `curve` or `map`.
const MARK: &str = "@@ ";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Program {
    Macaulay2,
    Singular,
    Pari,
    Sympy,
}

impl Program {
    pub const ALL: [Self; 4] = [Self::Macaulay2, Self::Singular, Self::Pari, Self::Sympy];

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// What it prints for a script on its standard input, errors included.
    pub fn run(self, script: String) -> String {
        let python = std::env::var("PYTHON").unwrap_or_else(|_| "python3".into());
        let line: &[&str] = match self {
            Self::Macaulay2 => &["M2", "-q", "--silent", "--no-readline", "--no-debug"],
            Self::Singular => &["Singular", "-q"],
            Self::Pari => &["gp", "-f"],
            Self::Sympy => &[&python, "-X", "utf8", "-"],
        };
        let mut command = Command::new(line[0]);
        command.args(&line[1..]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        std::thread::spawn(move || input.write_all(script.as_bytes()));
        let output = child.wait_with_output().unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    }

    /// The statements that print the curve `B`, and the list `F`.
    fn ways(self) -> [&'static [&'static str]; 2] {
        match self {
            Self::Macaulay2 => [
                &[
                    "B",
                    "ideal B",
                    "gens ideal B",
                    "print B",
                    "toString B",
                    "toExternalString ideal B",
                    "tex B",
                ],
                &[
                    "F",
                    "ideal F",
                    "matrix {F}",
                    "transpose matrix {F}",
                    "map(R, R, F)",
                    "scan(F, print)",
                    "toExternalString matrix {F}",
                    "tex ideal F",
                    "printWidth = 0; tex matrix {F}",
                ],
            ],
            Self::Singular => [
                &["B;", "ideal(B);", "short = 0; B; short = 1;"],
                &["F;", "print(F);", "matrix(F);", "list(F[1], F[2], F[3]);", "string(F);"],
            ],
            Self::Pari => [
                &["B", "print(B)", "printtex(B)"],
                &["F", "F~", "Mat(F)", "Mat(F~)", "printtex(F)"],
            ],
            Self::Sympy => [
                &[
                    "print(B)",
                    "print(Poly(B))",
                    "pprint(B, num_columns=W)",
                    "pprint(B, use_unicode=False, num_columns=W)",
                    "print(latex(B))",
                ],
                &[
                    "print(F)",
                    "print(repr(Matrix(F)))",
                    "pprint(F, num_columns=W)",
                    "print(latex(Matrix(F)))",
                ],
            ],
        }
    }

    fn script(self, seed: u64) -> String {
        let Problem { prime, curve, forms, width, is_indexed } = Problem::new(seed, self);
        let spell = |text: &str| match (self, is_indexed) {
            (Self::Sympy, _) => format!("expand(S('{}'))", text.replace('^', "**")),
            (Self::Macaulay2, true) => {
                text.replace('x', "w_0").replace('y', "w_1").replace('z', "w_2")
            }
            (Self::Singular, true) => {
                text.replace('x', "w(1)").replace('y', "w(2)").replace('z', "w(3)")
            }
            (Self::Pari, _) if prime > 0 => format!("Mod(1,{prime})*({text})"),
            _ => text.to_owned(),
        };
        let (curve, forms, names) =
            (spell(&curve), forms.map(|form| spell(&form)).join(","), spell("x,y,z"));
        let field = if prime == 0 { "QQ".to_owned() } else { format!("ZZ/{prime}") };
        let (mut script, say) = match self {
            Self::Macaulay2 => (
                format!(
                    "printWidth = {width}; R = {field}[{names}]; B = {curve}; F = {{{forms}}};\n"
                ),
                "print \"?\"",
            ),
            Self::Singular => (
                format!(
                    "ring R{seed} = {prime},({names}),dp; poly B = {curve}; ideal F = {forms};\n"
                ),
                "\"?\";",
            ),
            Self::Pari => (format!("B = {curve}; F = [{forms}];\n"), "print(\"?\")"),
            Self::Sympy => (
                format!("from sympy import *\nW, B, F = {width}, {curve}, [{forms}]\n"),
                "print('?')",
            ),
        };
        for (subject, ways) in ["curve", "map"].into_iter().zip(self.ways()) {
            // PARI/GP's TeX for a residue is no polynomial.
            for way in ways.iter().filter(|way| prime == 0 || !way.starts_with("printtex")) {
                script +=
                    &format!("{}\n{way}\n", say.replace('?', &format!("{MARK}{seed} {subject}")));
            }
        }
        script + &say.replace('?', &format!("{MARK}end")) + "\n"
    }

    /// The marks and the answers, without the statements that print the marks or set a problem.
    fn ask(self, seeds: u64) -> String {
        let output = self.run((0..seeds).map(|seed| self.script(seed)).collect());
        let mut is_answer = false;
        let lines = output.lines().filter(|line| {
            is_answer = line.strip_prefix(MARK).map_or(is_answer, |mark| mark != "end");
            is_answer && !line.contains(" : print \"")
        });
        lines.map(|line| format!("{line}\n")).collect()
    }

    fn check(self, output: &str, seeds: u64) {
        let answers: Vec<_> = output.split(MARK).skip(1).collect();
        assert!(answers.len() as u64 >= 6 * seeds);
        check_all(answers, |answer| {
            let (mark, text) = answer.split_once('\n').unwrap();
            let (seed, subject) = mark.split_once(' ').unwrap();
            let problem = Problem::new(seed.parse().unwrap(), self);
            let planted = if subject == "curve" { problem.curve } else { problem.forms.join(",") };
            let read = |text: &str| match problem.prime {
                0 => printed(text, subject, Rationals),
                prime => printed(text, subject, field(prime)),
            };
            crate::is(read(text), &read(&planted).unwrap())
                .map_err(|wrong| format!("{self:?} {wrong:.200}"))
        });
    }
}

fn printed<D: Domain<Coefficient: print::Coefficient>>(
    text: &str,
    subject: &str,
    domain: D,
) -> planarmap::Result<String> {
    Ok(match subject {
        "curve" => {
            print::curve(&read_curve(text.as_bytes(), domain, &options())?.value).to_string()
        }
        _ => print::map(&read_map(text.as_bytes(), domain, &options())?.value).to_string(),
    })
}

struct Problem {
    prime: u64,
    curve: String,
    forms: [String; 3],
    width: u64,
    is_indexed: bool,
}

impl Problem {
    fn new(seed: u64, program: Program) -> Self {
        let random = &mut Random::new(seed);
        let prime = if seed % 4 == 1 && program != Program::Sympy { 32003 } else { 0 };
        let digits = if seed % 8 == 3 {
            90
        } else if seed % 16 >= 12 {
            300
        } else {
            pick(random, &[1, 4, 9])
        };
        let degrees = [
            if digits > 9 { 2 } else { pick(random, &[3, 6, 12]) },
            if digits > 9 { 1 } else { 2 + seed % 2 },
        ];
        let number = |random: &mut Random| {
            (0..=random.below(digits))
                .map(|_| (1 + random.below(9)).to_string())
                .collect::<String>()
        };
        let mut form = |degree: u64| {
            let monomials = (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| (i, j)));
            let terms = monomials.map(|(i, j)| {
                let denominator = if seed % 4 >= 2 && random.below(2) == 0 {
                    format!("/{}", number(random))
                } else {
                    String::new()
                };
                let term = format!(
                    "{}{}{denominator}*x^{i}*y^{j}*z^{}",
                    pick(random, &["+", "-"]),
                    number(random),
                    degree - i - j
                );
                if degree > 6 && random.below(4) > 0 { String::new() } else { term }
            });
            format!("0*x{}", terms.collect::<String>())
        };
        let (curve, forms) = (form(degrees[0]), [0; 3].map(|_| form(degrees[1])));
        Self { prime, curve, forms, width: 60 + random.below(60), is_indexed: seed % 3 == 2 }
    }
}

#[test]
fn recorded_output_is_read() {
    for program in Program::ALL {
        let path = case(&format!("programs/{}.txt", program.name()));
        let output = std::fs::read_to_string(path).unwrap();
        program.check(&output, RECORDED_SEEDS);
        if program == Program::Macaulay2 {
            // Editors strip the spaces at the end of a line, and terminals add some.
            for padding in ["", "   "] {
                let pad = |line: &str| if line.starts_with(MARK) { "" } else { padding };
                let lines =
                    output.lines().map(|line| format!("{}{}\n", line.trim_end(), pad(line)));
                program.check(&lines.collect::<String>(), RECORDED_SEEDS);
            }
        }
    }
}

#[test]
#[ignore = "needs Macaulay2, Singular, PARI/GP and SymPy"]
fn live_output_is_read() {
    for program in Program::ALL.into_iter().filter(|_| std::env::var_os("RECORD").is_some()) {
        let path = case(&format!("programs/{}.txt", program.name()));
        std::fs::write(path, program.ask(RECORDED_SEEDS)).unwrap();
    }
    Program::ALL
        .into_iter()
        .for_each(|program| program.check(&program.ask(LIVE_SEEDS), LIVE_SEEDS));
}
