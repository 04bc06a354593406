//! `--format`: scripts read back, run in their programs, and there confirm the result.

use crate::program::run;
use crate::programs::Program;
use crate::{case, check_all};

fn output(arguments: &[&str], input: &str) -> String {
    let (code, text, message) = run(arguments, input);
    assert_eq!(code, 0, "{arguments:?}: {message}");
    text
}

fn script(program: Program, arguments: &[&str], input: &str) -> String {
    output(&[arguments, &["--format", &program.name()]].concat(), input)
}

/// Cases for d = 2 and 3, each with the options for its field.
const CASES: [(&str, &[&str]); 5] = [
    ("rational/d2_b9_1", &[]),
    ("rational/d3_b9_1", &[]),
    ("prime/d2-p32003", &["--prime", "32003"]),
    ("prime/d3-p32003", &["--prime", "32003"]),
    ("prime/d3-p2305843009213693951", &["--prime", "2305843009213693951"]),
];

#[test]
fn scripts_read_back() {
    let results =
        |text: String| text.lines().filter(|line| !line.starts_with('#')).collect::<String>();
    for (name, field) in [CASES[0], CASES[2], CASES[4]] {
        let with_field = |command, path| [&[command, path], field].concat();
        let [curve, map] = ["curve", "map"].map(|kind| case(&format!("{name}.{kind}")));
        let equation = results(output(&with_field("branch", &map), ""));
        let maps = results(output(&with_field("reconstruct", "-"), &equation));
        for program in Program::ALL {
            let text = script(program, &with_field("reconstruct", &curve), "");
            assert_eq!(results(output(&with_field("branch", "-"), &text)), equation, "{text}");
            let text = script(program, &with_field("branch", &map), "");
            assert_eq!(results(output(&with_field("reconstruct", "-"), &text)), maps, "{text}");
        }
    }
}

#[test]
fn variables_keep_their_names_where_a_program_allows_them() {
    let system = "x(1),long_name,I,lambda,R\n0\nx(1)^2-long_name*I/2+lambda*R";
    let expected = [
        "R0 = QQ[x_1,longname,I,lambda,R];\nG = ideal(x_1^2-1/2*longname*I+lambda*R);\n",
        "ring R0 = 0,(x(1),long_name,I,lambda,R),dp;\nideal G = x(1)^2-1/2*long_name*I+lambda*R;\n",
        "x_1 is x(1), I0 is I\nG = [x_1^2-1/2*long_name*I0+lambda*R];\n",
        "G = [Poly(x_1**2-Rational(1, 2)*long_name*I+lambda0*R, x_1, long_name, I, lambda0, R, domain='QQ')]\n",
    ];
    for (program, end) in Program::ALL.into_iter().zip(expected) {
        let text = script(program, &["groebner", "-"], system);
        assert!(text.ends_with(end), "{text}");
    }
    assert_eq!(run(&["groebner", "--format", "pari", "--json", "-"], system).0, 2);
}

/// What a program prints for a script, without its banner and its echo of the input.
fn printed(program: Program, script: String) -> String {
    let output = program.run(script);
    let output =
        output.split_once("parisize").map_or(&*output, |split| split.1.split_once('\n').unwrap().1);
    let is_echo = |line: &str| program == Program::Macaulay2 && line.starts_with(['i', 'o', ' ']);
    let is_noise = |line: &str| is_echo(line) || line == "Goodbye!" || line.starts_with('%');
    output.lines().filter(|line| !is_noise(line)).collect()
}

#[test]
#[ignore = "needs Macaulay2, Singular, PARI/GP and SymPy"]
fn each_program_confirms_the_result_and_no_other() {
    let runs = Program::ALL.into_iter().flat_map(|program| CASES.map(|case| (program, case)));
    check_all(runs, |&(program, (name, field))| {
        let script = |command: &str, kind: &str| {
            script(
                program,
                &[&[command, case(&format!("{name}.{kind}")).as_str()], field].concat(),
                "",
            )
        };
        let mut scripts = vec![(script("reconstruct", "curve"), "confirmed")];
        if name.contains("d2") {
            let power = if program == Program::Sympy { "y**6" } else { "y^6" };
            scripts.push((
                scripts[0].0.replace(power, &format!("2*{power}")),
                "another branching curve",
            ));
            scripts.push((script("branch", "map"), "confirmed"));
        }
        scripts.into_iter().try_for_each(|(script, expected)| match printed(program, script) {
            said if said == expected
                || expected != "confirmed"
                    && said.contains(expected)
                    && !said.starts_with("confirmed") =>
            {
                Ok(())
            }
            said => Err(format!("said {said:.600}")),
        })
    });
}

#[test]
#[ignore = "needs Macaulay2, Singular, PARI/GP and SymPy"]
fn every_other_result_runs_without_a_word() {
    let (sextic, points) = (case("rational/d2_b1000_1.curve"), case("contours/d2-seed101.csv"));
    let awkward =
        "x(1),x(2),long_name,I,pi,sum,lambda,R,μ\n0\nx(1)^2-long_name*I/2+lambda*R, pi*sum-μ*x(2)";
    let commands: [(&[&str], &str); 8] = [
        (&["reconstruct", "--real", &sextic], ""),
        (&["fit", "--degree", "2", &points], ""),
        (&["groebner", "--order", "lex", "--hilbert", "-"], awkward),
        (&["groebner", "--order", "elim:1", "-"], "x,x_1\n2\nx^2+x_1, x*x_1+1"),
        (&["groebner", "-"], "a\n3\na, a+1"),
        (&["groebner", "--syzygies", "-"], "a,b\n7\na, b, 1"),
        (&["groebner", "--normal-form", "(a+b+c+1)^25", "-"], "a,b,c\n0\n0"),
        (&["stages", "--prime", "7", "--betti", "-"], "y^2*z-x^2*z-x^3"),
    ];
    for program in Program::ALL {
        let scripts = commands.iter().map(|(arguments, input)| script(program, arguments, input));
        check_all(scripts, |script| crate::is(Ok(printed(program, script.clone())), ""));
    }
}
