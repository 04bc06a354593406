//! Tables of points as spreadsheets and scripts write them.

use crate::{check_all, refused, utf16};
use planarmap::Status::Syntax;
use planarmap::text::read_points;

const POSITIONS: [[f64; 2]; 3] = [[1.5, -2.0], [1234.5, 0.25], [3.0, 4.0]];
const NORMALS: [[f64; 2]; 3] = [[0.0, 1.0], [0.6, -0.8], [1.0, 0.0]];

fn has(text: &[u8], pieces: Option<[u32; 3]>, normals: bool) -> Result<(), String> {
    match read_points(text) {
        Ok(points)
            if points.positions[..] == POSITIONS
                && points.pieces.as_deref() == pieces.as_ref().map(|pieces| &pieces[..])
                && points.normals.as_deref() == normals.then_some(&NORMALS[..]) =>
        {
            Ok(())
        }
        other => Err(format!("gave {other:?}")),
    }
}

#[test]
fn positions() {
    let plain = "1.5,-2\n1234.5,0.25\n3,4\n";
    let heads = [
        "",
        "x,y\n",
        "\u{feff}X , Y\r\n",
        "\"x\",\"y\"\n\n,\n",
        "x (px),y [px]\n",
        "x_px,Y-Pos\n",
        "u,v\n",
        "x,y\n[px],-\n",
        "V1,V2\n",
        "x y\n",
        "# x,y\n",
        "# y and x in pixels\n",
        "sep=,\nx,y\n",
        "My contour\n",
        "3\n",
        "Frame 12\n\nx,y\n",
        "2024 contour of a cup, second camera\n",
        "Contour,\n,\nx,y\n",
        "Plot of y against x\nx,y\n",
        "width,640\nheight,480\nx,y\n",
        "\"A title\nin two lines\",\nx,y\n",
    ];
    check_all(heads, |head| has(format!("{head}{plain}").as_bytes(), None, false));
    let tables = [
        "y,x\n-2,1.5\n0.25,1234.5\n4,3",
        "# y x\n-2 1.5\n0.25 1234.5\n4 3",
        "row,col\n-2,1.5\n0.25,1234.5\n4,3",
        "x;y\r1,5;-2\r1234,5;0,25\r3;4\r;\r",
        "1,5;-2\n1.234,5;0,25\n3;4",
        "1,5\t−2\n1\u{a0}234,5\t,25\n3\t4",
        "1,5 -2\n1234,5 0,25\n3 4",
        "1.5;-2\n1'234.5;0.25\n3;4",
        "\"1,5\",\"-2\"\n\"1234,5\",\"0,25\"\n\"3\",\"4\"",
        "x,y\n1.5,-2\n\"1,234.5\",0.25\n3,4",
        "  1.500e+00  -2.0D+00\n  1.2345E3   +.25\n  3.  4",
        "x\t\ty\n1.5\t\t-2\n1234.5\t\t0.25\n3\t\t4",
        "x,y,\n1.5,-2,\n\n\n1234.5,0.25,\n,,\n3,4,\n",
        ",,\n,x,y\n,1.5,-2\n,1234.5,0.25\n,3,4",
        ",x,y\n0,1.5,-2\n1,1234.5,0.25\n2,3,4",
        "\"x\" \"y\"\n\"1\" 1.5 -2\n\"2\" 1234.5 0.25\n\"3\" 3 4",
        "note,x,y\n\"a, \"\"b\"\"\",1.5,-2\n,1234.5,0.25\n5\" nail,3,4",
        "x,y\n1.5,-2\nx,y\n1234.5,0.25\n# end\n3,4",
        "| x | y |\n|---|---|\n| 1.5 | -2 |\n| 1234.5 | 0.25 |\n| 3 | 4 |",
        "[[1.5, -2],\n [1234.5, 0.25],\n [3, 4]]",
        "```csv\nx,y\n1.5,-2\n1234.5,0.25\n3,4\n```",
        "(1.5, -2)\n(1234.5, 0.25)\n(3, 4)",
        "\"x,y\"\n\"1.5,-2\"\n\"1234.5,0.25\"\n\"3,4\"",
    ];
    check_all(tables, |table| has(table.as_bytes(), None, false));
    has(
        &utf16("\u{feff}x\ty\r\n1.5\t-2\r\n1234.5\t0.25\r\n3\t4\r\n", u16::to_le_bytes),
        None,
        false,
    )
    .unwrap();
    has(&[b"Gr\xf6\xdfe\nx (\xb5m),y (\xb5m)\n", plain.as_bytes()].concat(), None, false).unwrap();
}

#[test]
fn pieces_and_normals() {
    let tables = [
        ("piece,x,y\n7,1.5,-2\n3,1234.5,0.25\n7.0,3,4", Some([0, 1, 0]), false),
        ("X;Y;Piece\n1,5;-2;rim\n1234,5;0,25;rim\n3;4;handle", Some([0, 0, 1]), false),
        ("0,1.5,-2\n0,1234.5,0.25\n1,3,4", Some([0, 0, 1]), false),
        ("1.5 -2 5\n1234.5 0.25 2\n3 4 2", Some([0, 1, 1]), false),
        ("ny,y,NX,x\n1,-2,0,1.5\n-0.8,0.25,0.6,1234.5\n0,4,1,3", None, true),
        ("1.5,-2,0,1\n1234.5,0.25,0.6,-0.8\n3,4,1,0", None, true),
        ("0,1.5,-2,0,1\n1,1234.5,0.25,0.6,-0.8\n1,3,4,1,0", Some([0, 1, 1]), true),
        ("1.5,-2,0,0,1\n1234.5,0.25,0,0.6,-0.8\n3,4,1,1,0", Some([0, 0, 1]), true),
    ];
    check_all(tables, |&(table, pieces, normals)| has(table.as_bytes(), pieces, normals));
    let pixels = read_points(b"0,10,20\n0,11,20\n1,11,21").unwrap();
    assert_eq!(pixels.positions[..], [[10.0, 20.0], [11.0, 20.0], [11.0, 21.0]]);
}

#[test]
fn refusals() {
    let cases = [
        ("", Syntax, "no points"),
        ("x,y\n\n", Syntax, "no points"),
        ("1\n2\n3", Syntax, "two or more numbers"),
        ("x^2+y^2-z^2", Syntax, "neither a header"),
        ("x,y\n1,2\n3,abc", Syntax, "line 3, column 3: y is `abc`, which is not a number"),
        ("x,y\n1,2\n3", Syntax, "line 3, column 2: y is missing"),
        ("x,y\n1,2\n,4", Syntax, "line 3, column 1: x is missing"),
        ("x,y\n1,NaN", Syntax, "not a finite number"),
        ("x,y\n1e999,2", Syntax, "not a finite number"),
        ("x,y\n#N/A,#N/A\n1,2", Syntax, "`#N/A`, which is not a number"),
        ("x;y\n01.05.2024;2", Syntax, "not a number"),
        ("x,y\n(1.5),(2.5)", Syntax, "not a number"),
        ("x,y\n1,2\nTotal,2", Syntax, "line 3"),
        ("1.5,abc\n3,4\n5,6", Syntax, "line 1, column 1: this row is neither"),
        ("1.5,\n3,4\n5,6", Syntax, "line 1, column 1: this row is neither"),
        ("1.5\n3,4\n5,6", Syntax, "line 1, column 1: this row is neither"),
        ("1,2\n3,4,5", Syntax, "the table has 2 columns, but this row has 3"),
        ("piece x y\n0 1 2\n3 4", Syntax, "the table has 3 columns, but this row has 2"),
        ("x,y\n1,5,2,5", Syntax, "decimal commas"),
        ("1,5,2,5\n3,5,4,5", Syntax, "decimal commas"),
        ("x;y\n1,5;2.5", Syntax, "decimal comma, but `2.5` has a decimal point"),
        ("x;y\n1.234;2,5", Syntax, "thousands"),
        ("x,y\n\"1,234\",567", Syntax, "thousands"),
        ("x,y,x\n1,2,3", Syntax, "twice"),
        ("x,y,nx\n1,2,3", Syntax, "only one of"),
        ("piece,x,y\n,1,2", Syntax, "piece is missing"),
        ("lat,lon\n1,2", Syntax, "does not name the columns x and y"),
        ("y,z\n1,2", Syntax, "does not name"),
        ("1.5,2.5,3.5\n4.5,5.5,6.5", Syntax, "unclear which column is the piece"),
        ("0,1.5,2.5\n1,4.5,5.5\n2,1.5,1.5", Syntax, "unclear which column is the piece"),
        ("1,2,3,4,5,6", Syntax, "needs a header"),
    ];
    check_all(cases, |(text, status, words)| refused(read_points(text.as_bytes()), *status, words));
}

#[test]
fn a_column_marks_hidden_points() {
    let points = read_points(b"x,y,Hidden\n1,2,0\n3,4,TRUE\n5,6,1.0\n7,8,False\n").unwrap();
    assert_eq!(points.hidden.unwrap()[..], [false, true, true, false]);
    assert_eq!(read_points(b"x,y\n1,2\n").unwrap().hidden, None);
    assert_eq!(read_points(b"x,y,hidden\n1,2,2\n").unwrap().hidden, None);
}
