//! Whatever the layout of a file of points, it reads as its clean copy does, or is refused.

use crate::{case, check_all, options, pick, refused};
use planarmap::Status::{InvalidInput, Syntax};
use planarmap::control::Random;
use planarmap::text::{Points, read_points, read_points_with};
use planarmap::{Control, Result};

fn with_columns(text: &str, columns: &str) -> Result<Points> {
    read_points_with(
        text.as_bytes(),
        &options().with_columns(Some(columns)),
        &mut Control::default(),
    )
}

/// The points as `x y`, with ` | ` between pieces.
fn shown(points: Result<Points>) -> Result<String> {
    let points = points?;
    let piece = |at: usize| points.pieces.as_ref().map(|pieces| pieces[at]);
    let point = |(at, [x, y]): (usize, &[f64; 2])| {
        let mark = if at == 0 {
            ""
        } else if piece(at) == piece(at - 1) {
            ", "
        } else {
            " | "
        };
        format!("{mark}{x} {y}")
    };
    Ok(points.positions.iter().enumerate().map(point).collect())
}

#[test]
fn files_that_numpy_pandas_and_opencv_wrote() {
    let paths = std::fs::read_dir(case("points")).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| path.extension().unwrap() == "txt").collect();
    assert!(paths.len() >= 29);
    check_all(paths, |path| {
        let mark = if path.to_str().unwrap().ends_with(".pieces.txt") { " |" } else { "," };
        let expected = format!("12 40, 13 40, 14 41, 15 43{mark} 200 7, 201 8, 203 8, 204 11");
        crate::is(shown(read_points(&std::fs::read(path).unwrap())), &expected)
    });
}

#[test]
fn layouts_of_other_tools() {
    let cases = [
        ("Row index,Column index\n2,1\n4,3", "1 2, 3 4"),
        ("# r,c\n2,1\n4,3", "1 2, 3 4"),
        ("ys xs\n2 1\n4 3", "1 2, 3 4"),
        ("row,x value,y value\n9,1,2", "1 2"),
        (" ,XM,YM\n1,1,2\n2,3,4", "1 2, 3 4"),
        ("x,Curve1\n1,2\n3,4\n\nx,Curve2\n5,6", "1 2, 3 4 | 5 6"),
        ("x,Curve1,Curve2\n1,2,6\n3,4,", "1 2, 3 4 | 1 6"),
        (
            "index,shape-type,vertex-index,axis-0,axis-1\n0,path,0,2,1\n0,path,1,4,3\n1,path,0,6,5",
            "1 2, 3 4 | 5 6",
        ),
        ("A,,B,\nX,Y,X,Y\n1,2,5,6\n,,7,8", "1 2 | 5 6, 7 8"),
        ("# origin: top left\nSample A\n1 2", "1 2"),
        ("Cup, left side\n# x: column, y: row\n1,2", "1 2"),
        ("Y.1,X,Y,X.1\n4,1,2,3", "1 2 | 3 4"),
        ("x,y,x0,y0\n1,2,9,9", "1 2"),
        ("\"V1\" \"V2\"\n\"1\" 1.5 2\n\"2\" 3 4", "1.5 2, 3 4"),
        ("0,1\n1,2\n2,2", "0 1, 1 2, 2 2"),
        ("pts = [1 2; 3 4];", "1 2, 3 4"),
        ("pts = [(1, 2),\n       (3, 4)]  # rim", "1 2, 3 4"),
        ("Out[3]: tensor([[1., 2.],\n [3., 4.]], device='cuda:0')", "1 2, 3 4"),
        ("y,x\n[[2,1],\n [4,3]]", "1 2, 3 4"),
        ("{{1, 2}, {3, 4}}", "1 2, 3 4"),
        ("(1,2) (3,4)", "1 2, 3 4"),
        (r#"[[{"y": 2, "x": 1}, {"x": 3, "y": 4}], [{"x": 5, "y": 6}]]"#, "1 2, 3 4 | 5 6"),
        (
            r#"{"version": "5", "shapes": [{"label": "a \"]", "points": [[1, 2], [3, 4]], "shape_type": "polygon"},
            {"points": [[0, 0], [9, 9]], "shape_type": "rectangle"}, {"points": [[5, 6]], "shape_type": "linestrip"}], "imageData": null}"#,
            "1 2, 3 4 | 5 6",
        ),
        (
            r#"{"images": [{"id": 1}], "annotations": [{"image_id": 1, "bbox": [0, 0, 9, 9], "segmentation": [[1, 2, 3, 4], [5, 6]]}]}"#,
            "1 2, 3 4 | 5 6",
        ),
        (r#"[{"segmentation": [[1, 2]]}, {"segmentation": [[3, 4]]}]"#, "1 2 | 3 4"),
    ];
    check_all(cases, |(text, expected)| crate::is(shown(read_points(text.as_bytes())), expected));
}

#[test]
fn doubts_are_refused() {
    let cases = [
        ("Zeile Spalte\n1 2", Syntax, "line 1, column 1: this header"),
        ("Cup\n# cy,cx\n1,2", Syntax, "line 2, column 1: this header"),
        ("# lat lon\n1 2", Syntax, "this header"),
        (",V1\n1,2.5\n2,3.5", Syntax, "this header"),
        ("# saved with y first\n1,2", Syntax, "this header"),
        ("Points as (row, col)\n1,2", Syntax, "this header"),
        ("# x y\n1 2\n# y x\n4 3", Syntax, "line 3, column 1: this comment names other columns"),
        ("index,axis-0,axis-1,axis-2\n0,1,2,3", Syntax, "three axes"),
        ("piece,x1,y1,x2,y2\n0,1,2,3,4", Syntax, "several x and y"),
        ("0,1\n40,50\n41,50", Syntax, "may be a point or number the columns"),
        ("yx = [[1, 2], [3, 4]]", Syntax, "which number is x"),
        ("[[1, 2],\n ...,\n [3, 4]]", Syntax, "left out"),
        ("[[1, 2],\n [3, 4],", Syntax, "never closed"),
        ("[[1, 2], 3, [4, 5]]", Syntax, "unexpected `3"),
        ("a = [[1, 2]]\nnormals = [[0, 1]]", Syntax, "line 2, column 1: unexpected"),
        ("[[1, 2, 3, 4, 5, 6, 7], [1, 2, 3, 4, 5, 6, 7]]", Syntax, "a row of its own"),
        (r#"{"shapes": [{"points": [[1, 2], [3"#, Syntax, "cut off"),
        (r#"{"shapes": [{"points": [[1, 2, 3, 4]]}]}"#, Syntax, "two coordinates"),
        (r#"{"segmentation": [[1, 2, 3]]}"#, Syntax, "has no y"),
        (r#"{"segmentation": {"counts": [1, 2], "size": [3, 3]}}"#, Syntax, "run lengths"),
        (
            r#"[{"image_id": 1, "segmentation": [[1, 2]]}, {"image_id": 2}]"#,
            Syntax,
            "another image",
        ),
        (r#"{"x": [1, 3], "y": [2]}"#, Syntax, "does not match"),
        (r#"{"columns": ["y", "x"], "data": [[2, 1]]}"#, Syntax, "do not name x and y"),
    ];
    check_all(cases, |(text, status, words)| refused(read_points(text.as_bytes()), *status, words));
}

#[test]
fn a_list_of_columns_settles_them() {
    let cases = [
        ("lat,lon\n2,1", "y,x", "1 2"),
        ("lat,lon\n2,1", "lon,lat", "1 2"),
        ("x,y\n2,1", "y,x", "1 2"),
        ("rim;2,5;1\nfoot;4;3", "piece,y,x", "1 2.5 | 3 4"),
        ("9 8 7 6 5 2 1", "x=7,y=6", "1 2"),
        ("0,1\n40,50", "x,y", "0 1, 40 50"),
        ("0,1\n40,50", "x=0,y=1", "40 50"),
        ("yx = [[2, 1], [4, 3]]", "y,x", "1 2, 3 4"),
        (r#"[{"a": 2, "b": 1}]"#, "x=b,y=a", "1 2"),
    ];
    check_all(cases, |(text, columns, expected)| {
        crate::is(shown(with_columns(text, columns)), expected)
    });
    let wrong = [
        ("x,y", InvalidInput, "do not fit"),
        ("x=a,y=d", InvalidInput, "do not fit"),
        ("x=1,y=1", InvalidInput, "do not fit"),
        ("x,y,z", InvalidInput, "must be"),
        ("x,y,nx", InvalidInput, "must be"),
        ("", InvalidInput, "must be"),
    ];
    check_all(wrong, |(columns, status, words)| {
        refused(with_columns("a,b,c\n1,2,3", columns), *status, words)
    });
    refused(with_columns("1,2,2", "x,y,hidden"), Syntax, "hidden is `2`").unwrap();
}

#[test]
fn what_is_left_out_or_assumed_is_said() {
    let cases: [(&str, &[&str]); 5] = [
        ("x,y\n1,2\n# end", &[]),
        ("1,2", &["line 1: no header names the columns; took them for x, y"]),
        (
            "Cup\n2024\nrow,col,z,w\n1,2,3,4",
            &[
                "line 1: left out the title `Cup`, and 1 more",
                "line 3: left out the column `z`, and 1 more",
                "line 3: took `col` for x and `row` for y",
            ],
        ),
        (
            "x,y\n1,2\n\n#3,4\n5,6\nnan,nan",
            &[
                "line 4: left out the comment `#3,4`, which holds numbers",
                "line 3: left out an empty row, which starts no new piece",
                "line 6: took the row `nan,nan` for the end of a piece",
            ],
        ),
        (
            r#"{"shapes": [{"shape_type": "circle"}, {"points": [[1, 2]]}]}"#,
            &["line 1: left out a shape of the type `circle`"],
        ),
    ];
    for (text, expected) in cases {
        let notes = read_points(text.as_bytes()).unwrap().notes;
        assert_eq!(notes.iter().map(ToString::to_string).collect::<Vec<_>>(), expected);
    }
}

/// Names for x and y: those that are understood, and those that only a reader of minds could place.
const NAMES: [[&str; 2]; 20] = [
    ["x", "y"],
    ["X", "Y"],
    ["x (px)", "y (px)"],
    ["X location", "Y location"],
    ["Column index", "Row index"],
    ["col", "row"],
    ["c", "r"],
    ["xs", "ys"],
    ["u", "v"],
    ["axis-1", "axis-0"],
    ["pos_x", "pos_y"],
    ["centerX", "centerY"],
    ["lon", "lat"],
    ["j", "i"],
    ["Spalte", "Zeile"],
    ["left", "top"],
    ["East value", "North value"],
    ["width", "height"],
    ["x error", "y error"],
    ["Horizontal position", "Vertical position"],
];
const TITLES: [&str; 8] = [
    "",
    "",
    "",
    "My contour\n",
    "# made by a script\n",
    "Frame 12, second camera\n\n",
    "sep=,\n",
    "% Cup\n% 2024-05-01\n",
];

/// Pieces of points, as the numbers are written.
fn random_pieces(random: &mut Random) -> Vec<Vec<[String; 2]>> {
    let (digits, size) = (pick(random, &[0, 0, 1, 2, 6]), pick(random, &[1.0, 30.0, 2000.0]));
    let size = if digits == 0 { size + 20.0 } else { size };
    let piece = |_| {
        let count = 4 + random.below(9);
        (0..count)
            .map(|_| [0; 2].map(|_| format!("{:.digits$}", size * (random.unit() - 0.1))))
            .collect()
    };
    let most = [0; 3].map(piece);
    most[..pick(random, &[1, 1, 2, 3])].to_vec()
}

/// A table with its columns in any order, if it has names for them.
fn random_table(random: &mut Random, pieces: &[Vec<[String; 2]>]) -> String {
    let separator = pick(random, &[",", ",", ", ", ";", "\t", " ", " | "]);
    let has_commas = [";", "\t"].contains(&separator) && random.below(2) == 0;
    let [x, y] = pick(random, &NAMES);
    // Named, numbered in one of two ways, or without a header.
    let style = pick(random, &[0, 0, 0, 1, 2, 3]);
    let has_gaps = pieces.len() > 1 && random.below(2) == 0;
    let mut columns = vec![('x', x), ('y', y)];
    if pieces.len() > 1 && !has_gaps {
        columns.insert(pick(random, &[0, 2]), ('p', pick(random, &["piece", "Contour"])));
    }
    if style == 0 {
        columns.extend([('e', "strength")].iter().filter(|_| random.below(3) == 0));
        (1..columns.len()).for_each(|at| columns.swap(at, random.below(at as u64 + 1) as usize));
    }
    let number = |at: usize| if style == 1 { at.to_string() } else { format!("V{}", at + 1) };
    let mut header: Vec<_> = columns
        .iter()
        .enumerate()
        .map(|(at, c)| if style == 0 { c.1.to_owned() } else { number(at) })
        .collect();
    if random.below(3) == 0 {
        columns.insert(0, ('i', ""));
        header.insert(0, pick(random, &["", "", "index", "\"Unnamed: 0\""]).to_owned());
    }
    let mut text = pick(random, &TITLES).to_owned();
    if style < 3 {
        let mark = if style == 0 { pick(random, &["", "", "", "# "]) } else { "" };
        text += &format!("{mark}{}\n", header.join(separator));
    }
    let (mut index, gap) = (random.below(2), ["NaN".to_owned(), "NaN".to_owned()]);
    for (piece, points) in pieces.iter().enumerate() {
        for [x, y] in [&gap].into_iter().filter(|_| has_gaps && piece > 0).chain(points) {
            let cell = |&(kind, _): &(char, &str)| match kind {
                'x' => x.clone(),
                'y' => y.clone(),
                'p' => piece.to_string(),
                'i' => index.to_string(),
                _ => "0.25".to_owned(),
            };
            let row = columns.iter().map(cell).collect::<Vec<_>>().join(separator);
            text += &(if has_commas { row.replace('.', ",") } else { row } + "\n");
            index += 1;
        }
    }
    text
}

/// A printed array, an annotation, or a pair of columns for each piece.
fn random_structure(random: &mut Random, pieces: &[Vec<[String; 2]>]) -> String {
    let listed = |point: &str, between: &str, piece: &str, between_pieces: &str| {
        let point = |[x, y]: &[String; 2]| point.replace('X', x).replace('Y', y);
        let piece = |points: &Vec<_>| {
            piece.replace('@', &points.iter().map(point).collect::<Vec<_>>().join(between))
        };
        pieces.iter().map(piece).collect::<Vec<_>>().join(between_pieces)
    };
    let wrapped = |frame: &str, inner: String| frame.replace('@', &inner);
    match random.below(8) {
        0 => wrapped(
            pick(random, &["[@]", "pts = [@]", "@"]),
            listed(
                "[X, Y]",
                pick(random, &[", ", ",\n "]),
                pick(random, &["[@]", "array([@])"]),
                ",\n",
            ),
        ),
        1 => listed("[[X Y]]", "\n\n ", "[@]", "\n"),
        2 => listed("X, Y", ";\n ", "[@]", "\n"),
        3 => wrapped("[@]", listed("(X, Y)", ", ", "[@]", ", ")),
        4 => wrapped(
            r#"{"shapes": [@]}"#,
            listed("[X, Y]", ",\n", r#"{"label": "rim", "points": [@]}"#, ","),
        ),
        5 => wrapped(r#"{"annotations": [{"segmentation": [@]}]}"#, listed("X,Y", ",", "[@]", ",")),
        6 => wrapped("[@]", listed(r#"{"y": Y, "x": X}"#, ",", "[@]", ",")),
        _ => {
            let names = pick(random, &["X,Y", "xN,yN", "X.N,Y.N"]);
            let header: Vec<_> =
                (1..=pieces.len()).map(|at| names.replace('N', &at.to_string())).collect();
            let row = |at: usize| {
                pieces
                    .iter()
                    .map(|piece| piece.get(at).map_or(",".to_owned(), |point| point.join(",")))
                    .collect::<Vec<_>>()
                    .join(",")
            };
            let rows = (0..pieces.iter().map(Vec::len).max().unwrap()).map(row);
            [header.join(",")].into_iter().chain(rows).collect::<Vec<_>>().join("\n")
        }
    }
}

/// Whether the notes say that a line which may name or number the columns was taken otherwise.
fn is_doubted(text: &str) -> bool {
    let notes = read_points(text.as_bytes()).unwrap().notes;
    let has = |words: &str| notes.iter().any(|note| note.to_string().contains(words));
    let has_unknown_names = NAMES[12..].iter().any(|names| text.contains(names[0]));
    has("not for the numbers") || has_unknown_names && has("no header names the columns")
}

#[test]
fn a_random_layout_reads_as_the_clean_file_or_names_its_doubt() {
    let (seeds, mut read, mut doubted) = (6000, [0, 0], 0);
    for seed in 0..seeds {
        let random = &mut Random::new(seed);
        let pieces = random_pieces(random);
        let rows = pieces.iter().enumerate().flat_map(|(piece, points)| {
            points.iter().map(move |[x, y]| format!("\n{piece},{x},{y}"))
        });
        let clean = shown(read_points(format!("piece,x,y{}", rows.collect::<String>()).as_bytes()));
        let is_table = seed % 4 != 0;
        let text = if is_table {
            random_table(random, &pieces)
        } else {
            random_structure(random, &pieces)
        };
        let text = text.replace('\n', pick(random, &["\n", "\n", "\r\n", "\r"]));
        match shown(read_points(text.as_bytes())) {
            Err(error) => {
                let is_bad_input = matches!(error.status(), Syntax | InvalidInput);
                assert!(
                    is_table && is_bad_input && error.message().starts_with("line "),
                    "{seed}: {error}\n{text}"
                )
            }
            // Names that are not understood, and pandas' `0,1`, may be what version 0.1.0 took them for.
            Ok(found) if Ok(&found) != clean.as_ref() && is_doubted(&text) => doubted += 1,
            found => {
                assert_eq!(found, clean, "{seed}:\n{text}");
                read[usize::from(is_table)] += 1;
            }
        }
    }
    println!("read {read:?} of {seeds}, and {doubted} otherwise with a note");
    assert!(read[1] > seeds / 2 && doubted < seeds / 10);
}
