//! Points in JSON objects: the polygons of LabelMe and COCO, records, and named columns.

use super::collect::{Collector, no_points};
use super::columns::Columns;
use super::given::Given;
use super::json::{self, Member, Members, get};
use super::{Points, names, table};
use crate::error::{Result, Status};
use crate::memory::Buffer;
use crate::text::source::{Quoted, Source};

pub(super) fn read<'a>(source: Source<'a>, given: Option<&Given<'_>>) -> Result<Points> {
    let mut values = Members::of_text(source);
    let (_, first) = values.next().ok_or_else(no_points)??;
    if values.next().transpose()?.is_some() {
        return objects(source, &|| Ok(Members::of_text(source)), given);
    } else if first.starts_with('[') {
        return objects(source, &|| Members::of(source, first), given);
    }
    let members = Members::of(source, first)?.all()?;
    if let Some(shapes) = get(&members, "shapes") {
        return polygons(source, given, |collector| labelme(source, shapes, collector));
    } else if let Some(list) = get(&members, "annotations") {
        return polygons(source, given, |collector| {
            coco(source, Members::of(source, list)?, collector)
        });
    }
    let is_list = |member: &&Member| member.1.starts_with(['[', '{']);
    let mut lists = members.iter().filter(is_list);
    match (lists.next(), lists.next()) {
        _ if get(&members, "segmentation").is_some() => {
            objects(source, &|| Ok(Members::of_text(source)), given)
        }
        (None, _) => objects(source, &|| Ok(Members::of_text(source)), given),
        (Some(&(key, list)), None)
            if list.starts_with('[') && (given.is_some() || !names::puts_y_first(key)) =>
        {
            source.note(key, "took the list % for the points, and left out any other member")?;
            match json::has_objects(list) {
                true => objects(source, &|| Members::of(source, list), given),
                false => table::read(source.narrowed(list), given),
            }
        }
        _ => named_lists(source, &members, given),
    }
}

/// The columns that the keys of an object name.
fn columns(
    source: Source<'_>,
    members: &[Member<'_>],
    given: Option<&Given<'_>>,
) -> Result<Columns> {
    let keys = Buffer::collect(members.iter().map(|member| member.0))?;
    let columns = match given {
        Some(given) => given.by_name(&keys)?.or(given.by_place(keys.len())?),
        None => Columns::named(source, &keys)?,
    };
    let message =
        "this is neither LabelMe nor COCO, and its keys do not name x and y; use --columns";
    let columns =
        columns.ok_or_else(|| source.syntax(keys.first().unwrap_or(&source.text), message))?;
    columns.note(source, &keys)?;
    Ok(columns)
}

/// A list of COCO's annotations, or of points such as `{"x": 1, "y": 2}`.
fn objects<'a>(
    source: Source<'a>,
    list: &dyn Fn() -> Result<Members<'a>>,
    given: Option<&Given<'_>>,
) -> Result<Points> {
    let first = list()?.next().ok_or_else(no_points)??.1;
    // A list of lists has a piece in each.
    let is_nested = first.starts_with('[');
    let first = if is_nested {
        Members::of(source, first)?.next().ok_or_else(no_points)??.1
    } else {
        first
    };
    let first = Members::of(source, first)?.all()?;
    if get(&first, "segmentation").is_some() {
        return polygons(source, given, |collector| coco(source, list()?, collector));
    }
    let columns = columns(source, &first, given)?;
    let mut collector = Collector::new(source, &columns)?;
    let add = |collector: &mut Collector<'a, '_>, record: &'a str| {
        let members = Members::of(source, record)?.all()?;
        let cells = Buffer::try_collect(first.iter().map(|&(key, _)| {
            source.counter.add_bytes(members.len())?;
            Result::Ok(get(&members, key).unwrap_or(&record[..0]))
        }))?;
        if members.len() != first.len() {
            return Err(source.syntax(record, "this object has other keys than the first"));
        }
        collector.add(record, &cells)
    };
    for item in list()? {
        if is_nested {
            collector.break_piece();
            Members::of(source, item?.1)?.try_for_each(|record| add(&mut collector, record?.1))?;
        } else {
            add(&mut collector, item?.1)?;
        }
    }
    collector.finish()
}

/// `{"x": [...], "y": [...]}`, or with pandas' objects for the lists.
fn named_lists<'a>(
    source: Source<'a>,
    members: &[Member<'a>],
    given: Option<&Given<'_>>,
) -> Result<Points> {
    let columns = columns(source, members, given)?;
    let places =
        columns.pairs.iter().flatten().copied().chain(columns.places().into_iter().flatten());
    let mut lists = Buffer::collect(members.iter().map(|_| None))?;
    for place in places {
        lists[place] = Some(Members::of(source, members[place].1)?);
    }
    let mut collector = Collector::new(source, &columns)?;
    let mut cells = Buffer::filled(members.len(), "")?;
    loop {
        let mut row = None;
        for (at, list) in
            lists.iter_mut().enumerate().filter_map(|(at, list)| Some((at, list.as_mut()?)))
        {
            let member = list.next().transpose()?;
            let key = member.map(|member| member.0);
            if *row.get_or_insert(key) != key {
                return Err(source.syntax(
                    members[at].0,
                    "this list does not match the others in length or keys",
                ));
            }
            cells[at] = member.map_or("", |member| member.1);
        }
        if row.flatten().is_none() {
            return collector.finish();
        }
        collector.add(cells[columns.pairs[0][0]], &cells)?;
    }
}

/// The points that `add` finds, each as x and y.
fn polygons<'a>(
    source: Source<'a>,
    given: Option<&Given<'_>>,
    add: impl FnOnce(&mut Collector<'a, '_>) -> Result<()>,
) -> Result<Points> {
    if given.is_some() {
        let message = format_args!("the polygons of LabelMe and COCO have no columns to choose");
        return Err(source.error(source.text, Status::InvalidInput, message));
    }
    let columns = Columns {
        pairs: Buffer::collect([[0, 1]])?,
        piece: None,
        normal: None,
        hidden: None,
        count: 2,
    };
    let mut collector = Collector::new(source, &columns)?;
    add(&mut collector)?;
    collector.finish()
}

/// Adds the points in a list of coordinates: x, y, x, y, ...
fn add_coordinates<'a>(
    source: Source<'a>,
    list: &'a str,
    collector: &mut Collector<'a, '_>,
) -> Result<usize> {
    let (mut numbers, mut count) = (Members::of(source, list)?, 0);
    while let Some((_, x)) = numbers.next().transpose()? {
        let (_, y) = numbers.next().ok_or_else(|| source.syntax(x, "this x has no y"))??;
        collector.add(x, &[x, y])?;
        count += 1;
    }
    Ok(count)
}

/// Says so when `value` differs from the first of its kind.
fn note_variety<'a>(
    source: Source<'a>,
    first: &mut Option<&'a str>,
    value: Option<&'a str>,
) -> Result<()> {
    if let Some(value) = value.filter(|value| *first.get_or_insert(value) != *value) {
        source.note(value, "took the polygons of all labels together, among them %")?;
    }
    Ok(())
}

fn labelme<'a>(
    source: Source<'a>,
    shapes: &'a str,
    collector: &mut Collector<'a, '_>,
) -> Result<()> {
    let mut label = None;
    for shape in Members::of(source, shapes)? {
        let shape = shape?.1;
        let members = Members::of(source, shape)?.all()?;
        let kind = get(&members, "shape_type").unwrap_or("polygon");
        if !matches!(kind, "polygon" | "linestrip" | "null") {
            source.note(kind, "left out a shape of the type %")?;
            continue;
        }
        note_variety(source, &mut label, get(&members, "label"))?;
        collector.break_piece();
        let points = get(&members, "points")
            .ok_or_else(|| source.syntax(shape, "this shape has no points"))?;
        for point in Members::of(source, points)? {
            let point = point?.1;
            if add_coordinates(source, point, collector)? != 1 {
                return Err(source.syntax(point, "a point has two coordinates"));
            }
        }
    }
    Ok(())
}

fn coco<'a>(
    source: Source<'a>,
    annotations: Members<'a>,
    collector: &mut Collector<'a, '_>,
) -> Result<()> {
    let (mut image, mut category) = (None, None);
    for annotation in annotations {
        let annotation = annotation?.1;
        let members = Members::of(source, annotation)?.all()?;
        if let Some(id) = get(&members, "image_id").filter(|id| *image.get_or_insert(*id) != *id) {
            let message = format_args!(
                "this annotation is of another image, {}; keep those of one image",
                Quoted(id)
            );
            return Err(source.syntax(id, message));
        }
        let Some(polygons) = get(&members, "segmentation").filter(|list| *list != "[]") else {
            source.note(annotation, "left out an annotation without a polygon")?;
            continue;
        };
        if polygons.starts_with('{') {
            return Err(source.syntax(
                polygons,
                "this is a mask in run lengths, not a polygon; save it as a picture",
            ));
        }
        note_variety(source, &mut category, get(&members, "category_id"))?;
        for polygon in Members::of(source, polygons)? {
            collector.break_piece();
            add_coordinates(source, polygon?.1, collector)?;
        }
    }
    Ok(())
}
