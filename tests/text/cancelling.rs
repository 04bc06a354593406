//! Reading can be cancelled at every report, whatever it is busy with.

use crate::{field, options};
use planarmap::control::{Progress, Stage};
use planarmap::poly::sparse::Order;
use planarmap::text::{self, Rationals, Reals};
use planarmap::{Control, Result, Status};
use std::ops::ControlFlow;

type Reader<'a> = dyn Fn(&mut Control) -> Result<()> + 'a;

/// The outcome and the number of reports, if the report `last` cancels.
fn run(read: &Reader, last: usize) -> (Result<()>, usize) {
    let mut reports = 0;
    let mut observer = |progress: Progress| {
        assert_eq!(progress.stage, Stage::Reading);
        reports += 1;
        if reports == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    (read(&mut Control::default().with_observer(&mut observer)), reports)
}

#[test]
fn no_report_follows_a_cancellation_and_nothing_is_returned() {
    let sum = "+3*x^2*y-y^2*z".repeat(4000);
    let drawn = format!(
        "      2\no1 = x  + y*z{}",
        "\n     ---------\n        2\n     + y  -\n     ---------\n\n     x*z".repeat(500)
    );
    let curves = [
        format!("R = QQ[x,y,z]\nB = ideal(\\left({sum}\\right))"),
        format!("{}+?", sum.replace('+', "\n+")),
        "(x+2*y+3*z)^45".to_owned(),
        drawn,
    ];
    let map = crate::utf16(&format!("[{sum}, x^3, z^3]"), u16::to_le_bytes);
    let tables = [
        "0,1.5,2\n1,3,4\n".to_owned() + &"2,7.5,8\n".repeat(9000),
        format!("piece,x,y\n{}", "a,1,2\nb,3,4\n".repeat(4000)),
        format!("[{}[1, 2]]", "[3, 4],".repeat(9000)),
        format!("[{}{{\"x\": 1, \"y\": 2}}]", "{\"x\": 3, \"y\": 4},".repeat(2000)),
    ];
    let mut readers: Vec<Box<Reader>> = vec![
        Box::new(|control| text::read_map_with(&map, Reals, &options(), control).map(drop)),
        Box::new(|control| {
            text::read_curve_with(sum.as_bytes(), Rationals, &options(), control).map(drop)
        }),
    ];
    for system in [b"a,b,c,d\n7\n(a+b+1)^12*(c+d+1)^12", b"a,b,c,d\n0\n(a+b+1)^10*(c+d+1)^10"] {
        readers
            .push(Box::new(|control| text::read_any_system(system, Order::Lex, control).map(drop)));
    }
    for curve in &curves {
        readers.push(Box::new(|control| {
            text::read_curve_with(curve.as_bytes(), field(101), &options(), control).map(drop)
        }));
    }
    for table in &tables {
        readers.push(Box::new(|control| {
            text::read_points_with(table.as_bytes(), &options(), control).map(drop)
        }));
    }
    for (at, read) in readers.iter().enumerate() {
        let (outcome, reports) = run(read, 0);
        // One text has a fault at its very end, whose place takes another pass to find.
        assert!(reports > 1 && outcome.is_ok() == (at != 5), "{at}: {reports} {outcome:?}");
        for last in 1..=reports {
            let (outcome, reports) = run(read, last);
            assert_eq!((outcome.unwrap_err().status(), reports), (Status::Cancelled, last), "{at}");
        }
    }
}
