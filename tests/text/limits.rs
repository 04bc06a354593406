//! Each limit admits its own value, and names itself one step further.

use crate::{check_all, curve, field, options, refused};
use planarmap::Status;
use planarmap::memory::with_limit;
use planarmap::text::limits::*;
use planarmap::text::{Reals, read_curve, read_maps, read_points, read_system};

fn past_limit<T: std::fmt::Debug>(result: planarmap::Result<T>, words: &str) -> Result<(), String> {
    refused(result, Status::LimitExceeded, words)
}

fn nested(depth: usize) -> String {
    format!("{}x{}", "(".repeat(depth), ")".repeat(depth))
}

#[test]
fn up_to_the_limits_a_curve_is_read() {
    assert_eq!(curve(nested(MAX_NESTING)).unwrap(), "x");
    for text in [format!("x^{MAX_DEGREE}"), format!("{}*x", "9".repeat(MAX_DIGITS))] {
        assert_eq!(curve(&text).unwrap(), text);
    }
    assert_eq!(curve("v".repeat(MAX_NAME)).unwrap(), "x");
}

#[test]
fn past_a_limit_the_refusal_names_it() {
    let cases = [
        ("(x+y+z)^100000".to_owned(), "limit on the degree"),
        (format!("x^{MAX_DEGREE}*y"), "limit on the degree"),
        ("((x^100)^100)^100".to_owned(), "limit on the degree"),
        ("(x+y+z+1)^1000".to_owned(), "limit on work"),
        ("(".repeat(1_000_000), "limit on nesting"),
        (nested(MAX_NESTING + 1), "limit on nesting"),
        ("\\frac{".repeat(100), "limit on nesting"),
        (format!("{}*x", "9".repeat(MAX_DIGITS + 1)), "digits"),
        ("v".repeat(MAX_NAME + 1), "name"),
    ];
    check_all(cases, |(text, words)| {
        past_limit(curve(text), words)?;
        past_limit(read_curve(text.as_bytes(), field(32003), &options()), words)?;
        past_limit(read_curve(text.as_bytes(), Reals, &options()), words)
    });
    check_all(["9^999999999*x", "1e999999999*x", "((9^999)^999)^999*x"], |text| {
        past_limit(curve(text), "digits")?;
        past_limit(read_curve(text.as_bytes(), Reals, &options()), "digits")
    });
    past_limit(curve(vec![0; MAX_BYTES + 1]), "file size").unwrap();
    past_limit(read_points(&vec![0; MAX_BYTES + 1]), "file size").unwrap();
}

#[test]
fn counts_have_limits() {
    let maps = "s,".repeat(MAX_POLYNOMIALS + 1);
    past_limit(read_maps(maps.as_bytes(), field(101), &options()), "polynomials").unwrap();
    let names: Vec<_> = (0..=MAX_VARIABLES).map(|index| format!("x{index}")).collect();
    let system = |names: &[String]| {
        read_system(format!("{}\n101\nx1", names.join(",")).as_bytes(), Default::default())
    };
    assert_eq!(system(&names[1..]).unwrap().names.len(), MAX_VARIABLES);
    past_limit(system(&names), "variables").unwrap();
    past_limit(read_points("a".repeat(MAX_PREAMBLE + 1).as_bytes()), "preamble").unwrap();
    past_limit(read_points("1,2\n".repeat(MAX_POINTS + 1).as_bytes()), "points").unwrap();
}

#[test]
fn reading_is_lean_in_heap_and_stack() {
    let read = |text: &str| {
        read_curve(text.as_bytes(), field(4294967291), &options()).map(|read| read.value)
    };
    for (degree, heap) in [(18, 24 << 10), (90, 512 << 10)] {
        let form = read(&format!("(12345*x+6789*y+z)^{degree}")).unwrap();
        let text = planarmap::text::print::curve(&form).to_string();
        assert_eq!(with_limit(heap, || read(&text)).unwrap(), form);
    }
    let small = std::thread::Builder::new().stack_size(48 << 10);
    let deep = format!("{}{}{}", "ideal(".repeat(6), nested(MAX_NESTING), ")".repeat(6));
    assert_eq!(small.spawn(move || read(&deep)).unwrap().join().unwrap().unwrap().degree(), 1);
}

#[test]
fn a_lack_of_memory_is_a_status() {
    let text = crate::utf16("f := (x+y/2+z)^4 - 3x²\\left(y+z\\right)^2;", u16::to_le_bytes);
    let readers: [&dyn Fn() -> planarmap::Result<()>; 4] = [
        &|| read_curve(&text, field(101), &options().with_variables(Some("z,y,x"))).map(drop),
        &|| read_maps(b"(s+t)^2\n-t^2\nu^2", Reals, &options()).map(drop),
        &|| read_points(b"piece,x,y,nx,ny\na,1,2,0,1\nb,3,4,1,0").map(drop),
        &|| read_system(b"a,b\n101\n(a+b)^3,a-1", Default::default()).map(drop),
    ];
    for read in readers {
        let failures = (0..1 << 16).map_while(|bytes| with_limit(bytes, read).err());
        let count =
            failures.inspect(|error| assert_eq!(error.status(), Status::OutOfMemory)).count();
        assert!((1..1 << 16).contains(&count));
    }
}
