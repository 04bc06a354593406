//! Masks whose values name classes.

use super::channel::{Channel, Legend};
use super::histogram::Histogram;
use super::label::Label;
use super::matte::{self, BLACK, GREY, WHITE};
use super::{BACKGROUND, BACKGROUND_FRAME, Mask, OBJECT, OCCLUDER};
use crate::failure::Failure;

/// What PASCAL VOC gives to the uncertain band along an edge: the index, and its colour.
const VOID: [Label; 2] = [Label::Number(255), Label::Colour([224, 224, 192])];
/// Levels up to this look black, so nobody chose them as shades.
const MAX_DARK_LABEL: u16 = 32;
/// Nor is a level below this anyone's white.
const MIN_WHITE: u16 = 100;
/// With more levels than this, of which most pixels are white, it is an enlarged matte.
const MAX_LABELS_BESIDE_WHITE: usize = 16;

/// The levels of a channel, read as classes.
struct Classes<'a> {
    histogram: &'a Histogram,
    legend: &'a Legend,
    background: u8,
    /// All others that occur.
    others: Vec<u8>,
}

/// The levels of the object, and that of an uncertain band along its edge.
struct Choice {
    object: Vec<u8>,
    band: Option<u8>,
}

impl<'a> Classes<'a> {
    fn new(histogram: &'a Histogram, legend: &'a Legend) -> Self {
        let mut others = histogram.levels();
        let on_frame = |&level: &u8| histogram.share_of_frame([level]) > BACKGROUND_FRAME;
        others.sort_by_key(|&level| legend.lumas[usize::from(level)]);
        let background = others.remove(others.iter().position(on_frame).unwrap_or(0));
        others.sort_unstable();
        Self { histogram, legend, background, others }
    }

    fn label(&self, level: u8) -> Label {
        self.legend.labels[usize::from(level)]
    }

    fn list(&self, levels: &[u8]) -> String {
        const MOST: usize = 12;
        let labels = levels.iter().take(MOST).map(|&level| self.label(level).to_string());
        Vec::from_iter(labels).join(",") + if levels.len() > MOST { ",…" } else { "" }
    }

    fn others_but(&self, level: u8) -> Vec<u8> {
        self.others.iter().copied().filter(|&other| other != level).collect()
    }

    fn void(&self) -> Option<u8> {
        self.others.iter().copied().find(|&level| VOID.contains(&self.label(level)))
    }

    /// Whether a level lies between the background and the rest, along all but one part in `gaps`
    /// of their border.
    fn is_band(&self, level: u8, gaps: usize) -> bool {
        let (rest, outside) = (self.others_but(level), [self.background]);
        let [inner, outer] =
            [&rest[..], &outside].map(|side| self.histogram.contact(&[level], side));
        gaps * self.histogram.contact(&rest, &outside) < inner
            && inner <= 2 * outer
            && outer <= 2 * inner
    }

    /// The levels whose stretched brightness is one of these shades.
    fn with_shades(&self, is_shade: impl Fn(&u8) -> bool) -> Vec<u8> {
        let lumas = &self.legend.lumas;
        let Some(range) = matte::range(self.histogram, lumas) else { return Vec::new() };
        let has_shade = |&level: &u8| is_shade(&matte::stretch(lumas[usize::from(level)], range));
        self.histogram.levels().into_iter().filter(has_shade).collect()
    }

    /// The flat regions that are nearly as black as the background, among few levels.
    fn dark_regions(&self) -> Vec<u8> {
        let mut dark = self.with_shades(|shade| BLACK.contains(shade));
        let is_on_black = dark.contains(&self.background);
        dark.retain(|&level| level != self.background);
        let are_few = self.others.len() <= MAX_LABELS_BESIDE_WHITE;
        if is_on_black && are_few && self.histogram.are_flat(&dark) { dark } else { Vec::new() }
    }

    /// The author's meaning, if the levels are classes and not shades.
    fn guess(&self) -> Option<Choice> {
        let Self { histogram, others, .. } = self;
        let all = |band| Some(Choice { object: self.others_but(band?), band });
        let all_or = |band: Option<u8>| all(band).or(Some(Choice { object: others.clone(), band }));
        if others.len() < 2 {
            return all_or(None).filter(|_| self.legend.is_coloured && !others.is_empty());
        }
        let value = |level: u8| match self.label(level) {
            Label::Number(number) => number,
            Label::Colour(_) => u16::MAX,
        };
        let area = |levels: &[u8]| histogram.area_of(levels.iter().copied());
        let is_dark = |levels: &[u8]| levels.iter().all(|&level| value(level) <= MAX_DARK_LABEL);
        if let Some(void) = self.void() {
            let rest = self.others_but(void);
            let outweighs_void = is_dark(&rest)
                && area(&rest) > area(&[void])
                && histogram.share_of_frame(rest.iter().copied()) < 1.0 - BACKGROUND_FRAME;
            let is_trimap =
                !self.legend.is_coloured && rest == self.with_shades(|x| GREY.contains(x));
            if histogram.are_flat(&rest) && !is_trimap && (self.is_band(void, 1) || outweighs_void)
            {
                return all(Some(void));
            }
        }
        // A soft edge lies between the background and the commonest other level.
        let commonest = others.iter().copied().max_by_key(|&level| area(&[level]))?;
        if !self.legend.is_coloured && is_dark(&histogram.levels()) {
            return all_or(None).filter(|_| histogram.are_flat(others));
        } else if !histogram.are_flat(&self.others_but(commonest)) {
            return None;
        } else if self.legend.is_coloured {
            return all_or(None);
        }
        let white = self.with_shades(|shade| WHITE.contains(shade));
        let is_clear = |shade: &u8| [BLACK, GREY, WHITE].iter().any(|clear| clear.contains(shade));
        // Beside a dark region, only the full range shows that the levels are shades.
        let least = if self.dark_regions().is_empty() { MIN_WHITE } else { u8::MAX.into() };
        let has_white = white.iter().any(|&level| match value(level) {
            deep @ 256.. => deep >> 8 >= least,
            byte => byte >= least,
        });
        if has_white && self.with_shades(|shade| !is_clear(shade)).is_empty() {
            // Grey all around the object is a trimap's band. Otherwise it is an occluder.
            let grey = self.with_shades(|shade| GREY.contains(shade));
            return all(grey.first().copied().filter(|&grey| self.is_band(grey, 10)));
        }
        let is_matte = others.len() > MAX_LABELS_BESIDE_WHITE && 3 * area(&white) > area(others);
        let has_background = histogram.share_of_frame([self.background]) >= 1.0 - BACKGROUND_FRAME;
        all_or(None).filter(|_| has_background && !is_matte)
    }

    fn pick(&self, picked: &[Label]) -> Result<Choice, Failure> {
        let levels = self.histogram.levels();
        let is_picked = |level: &u8| picked.contains(&self.label(*level));
        let object = Vec::from_iter(levels.iter().copied().filter(is_picked));
        if object.is_empty() {
            let message = format!("it has none of those labels, but {}", self.list(&levels));
            return Err(Failure::usage(message));
        }
        let band = self.void().filter(|void| !is_picked(void) && self.is_band(*void, 1));
        Ok(Choice { object, band })
    }

    fn notes(&self, Choice { object, band }: &Choice, is_guess: bool) -> Vec<String> {
        let mut notes = Vec::new();
        if is_guess && object.len() > 1 {
            let labels = self.list(object);
            notes
                .push(format!("the labels {labels} are taken for the object; --labels picks some"));
        } else if is_guess && self.histogram.levels()[0] != self.background {
            let label = self.label(self.background);
            notes.push(format!(
                "the label {label} fills the frame, and is taken for the background"
            ));
        }
        notes.extend(band.map(|band| {
            format!("the edge is taken to run along the middle of the band {}", self.label(band))
        }));
        notes
    }
}

/// The mask of the classes that are `picked`, or else of all. If the levels are no classes, it is what
/// `shades` gives, with a note on any dark region that this leaves out.
pub fn read(
    mut channel: Channel,
    legend: &Legend,
    picked: &[Label],
    shades: impl FnOnce(Channel) -> Result<Mask, Failure>,
) -> Result<Mask, Failure> {
    let classes = Classes::new(&channel.histogram, legend);
    let choice = if picked.is_empty() { classes.guess() } else { Some(classes.pick(picked)?) };
    let Some(choice) = choice else {
        let labels = classes.list(&classes.dark_regions());
        let note = format!("the dark levels {labels} are left out; --labels picks the object's");
        let mut mask = shades(channel)?;
        mask.notes.extend((!labels.is_empty()).then_some(note));
        return Ok(mask);
    };
    let notes = classes.notes(&choice, picked.is_empty());
    channel.histogram.remap(&mut channel.pixels, |level| match level {
        _ if choice.object.contains(&level) => OBJECT,
        _ if choice.band == Some(level) => OCCLUDER,
        _ => BACKGROUND,
    });
    if let Some(band) = choice.band {
        let border = channel.histogram.contact(&[band], &channel.histogram.levels());
        let mean_width = 2 * channel.histogram.area_of([band]) / border.max(1);
        split_band(&mut channel.pixels, channel.width, mean_width + 2);
    }
    Ok(Mask { pixels: channel.pixels, notes })
}

/// Grows the object and the background into the band from both sides, by up to `reach` pixels.
/// Where it is wider, its middle stays an occluder.
fn split_band(pixels: &mut [u8], width: usize, reach: usize) {
    let count = pixels.len();
    let neighbours = move |at: usize| {
        let (left, right) =
            (usize::from(!at.is_multiple_of(width)), usize::from(at % width + 1 < width));
        let rows = [at.wrapping_sub(width), at, at + width].into_iter();
        rows.filter(move |&row| row < count).flat_map(move |row| row - left..=row + right)
    };
    let mut front = Vec::from_iter((0..count).filter(|&at| {
        pixels[at] == OCCLUDER && neighbours(at).any(|near| pixels[near] != OCCLUDER)
    }));
    for _ in 0..reach {
        let vote = |&at: &usize| {
            let votes = |side| neighbours(at).filter(|&near| pixels[near] == side).count();
            // Ties go to each side in turn.
            let tie = (at % width + at / width) % 2;
            if votes(OBJECT) + tie > votes(BACKGROUND) { OBJECT } else { BACKGROUND }
        };
        let sides = Vec::from_iter(front.iter().map(vote));
        front.iter().zip(sides).for_each(|(&at, side)| pixels[at] = side);
        let next = front.iter().flat_map(|&at| neighbours(at));
        front = next.filter(|&near| pixels[near] == OCCLUDER).collect();
        front.sort_unstable();
        front.dedup();
    }
}
