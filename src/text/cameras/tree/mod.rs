//! YAML, JSON and XML as one kind of tree, whose strings are slices of the text.
//!
//! A branch is a member of a map, an element or an attribute, or, without a key, an item of a list.
//! Its value is its children: further branches, or scalars.

mod arrays;
mod node;
mod xml;
mod yaml;

pub use node::Node;
pub use xml::as_xml;

use crate::error::{Result, Status};
use crate::memory::Buffer;
use crate::text::numbers::syntax;
use crate::text::source::error_at;
use core::ops::Range;

/// Bounds every recursion over a tree. A list of NumPy's arrays in YAML is nine deep.
const MAX_DEPTH: usize = 32;

/// The nodes and bytes that aliases may copy and search. Without a limit, a few lines that each
/// repeat the last would fill the memory.
const MAX_ALIAS_WORK: usize = 1 << 22;

/// The members of one of OpenCV's matrices.
const MATRIX_KEYS: [&str; 5] = ["rows", "cols", "sizes", "dt", "data"];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Branch(Tag),
    Scalar(Escapes),
    /// YAML's `<<`, once its members have been copied.
    Merged,
}

/// What a YAML tag or OpenCV's `type_id` says of a value, where it matters.
#[derive(Clone, Copy, PartialEq)]
enum Tag {
    None,
    Matrix,
    Binary,
    NumPy,
}

impl Tag {
    fn named(name: &str) -> Self {
        let known = [("opencv-", Self::Matrix), ("binary", Self::Binary), ("numpy", Self::NumPy)];
        known.iter().find(|(word, _)| name.contains(word)).map_or(Self::None, |known| known.1)
    }
}

/// How a scalar spells its special characters.
#[derive(Clone, Copy, PartialEq)]
enum Escapes {
    None,
    Backslash,
    DoubledQuote,
    Entities,
}

/// A node as it is stored: directly before its descendants.
#[derive(Clone, Copy)]
struct Slot<'a> {
    /// The key or the scalar.
    text: &'a str,
    kind: Kind,
    depth: u8,
    /// How many slots it takes with its descendants, or 0 while it is open.
    size: u32,
}

pub struct Tree<'a> {
    source: &'a str,
    slots: Buffer<Slot<'a>>,
    /// The branches that have begun and not ended.
    open: heapless::Vec<usize, MAX_DEPTH>,
    alias_work: usize,
}

impl<'a> Tree<'a> {
    /// Parses YAML or JSON.
    pub fn of_yaml(source: &'a str) -> Result<Self> {
        Self::parse(source, yaml::parse)
    }

    pub fn of_xml(source: &'a str) -> Result<Self> {
        Self::parse(source, xml::parse)
    }

    fn parse(source: &'a str, parser: fn(&mut Self) -> Result<()>) -> Result<Self> {
        let mut tree =
            Self { source, slots: Buffer::new(), open: heapless::Vec::new(), alias_work: 0 };
        tree.begin(&source[..0])?;
        parser(&mut tree)?;
        tree.end();
        Ok(tree)
    }

    /// The list of the text's documents.
    pub fn root(&self) -> Node<'_> {
        Node::new(self.source, &self.slots)
    }

    fn push(&mut self, slot: Slot<'a>) -> Result<()> {
        if usize::from(slot.depth) >= MAX_DEPTH {
            let message = format_args!("the nesting passes the limit of {MAX_DEPTH} levels");
            return Err(error_at(self.source, slot.text, Status::LimitExceeded, message));
        }
        Ok(self.slots.push(slot)?)
    }

    fn begin(&mut self, key: &'a str) -> Result<()> {
        let depth = self.open.len() as u8;
        self.push(Slot { text: key, kind: Kind::Branch(Tag::None), depth, size: 0 })?;
        // `push` has checked that there is room.
        let _ = self.open.push(self.slots.len() - 1);
        Ok(())
    }

    fn end(&mut self) {
        if let Some(index) = self.open.pop() {
            self.slots[index].size = (self.slots.len() - index) as u32;
        }
    }

    fn scalar(&mut self, text: &'a str, escapes: Escapes) -> Result<()> {
        self.push(Slot { text, kind: Kind::Scalar(escapes), depth: self.open.len() as u8, size: 1 })
    }

    /// The innermost open branch.
    fn current(&self) -> usize {
        self.open.last().copied().unwrap_or(0)
    }

    fn set_kind(&mut self, kind: Kind) {
        let index = self.current();
        self.slots[index].kind = kind;
    }

    fn spend(&mut self, work: usize, at: &str) -> Result<()> {
        self.alias_work = self.alias_work.saturating_add(work);
        if self.alias_work > MAX_ALIAS_WORK {
            let message = format_args!("the aliases pass the limit on what they may repeat");
            return Err(error_at(self.source, at, Status::LimitExceeded, message));
        }
        Ok(())
    }

    /// Appends a run of siblings, with their descendants, to the current branch.
    fn copy(&mut self, run: Range<usize>) -> Result<()> {
        let first = run.start;
        for index in run {
            let slot = self.slots[index];
            self.spend(size_of::<Slot<'_>>() + slot.text.len(), slot.text)?;
            let depth = slot.depth - self.slots[first].depth + self.open.len() as u8;
            self.push(Slot { depth, ..slot })?;
        }
        Ok(())
    }

    /// Gives the current branch the value of an earlier one.
    fn alias(&mut self, anchor: usize, at: &str) -> Result<()> {
        let Slot { kind, size, .. } = self.slots[anchor];
        if size == 0 {
            return Err(syntax(self.source, at, format_args!("this alias holds itself")));
        }
        self.set_kind(if kind == Kind::Merged { Kind::Branch(Tag::None) } else { kind });
        self.copy(anchor + 1..anchor + size as usize)
    }

    /// Ends a branch of YAML, whose member `<<` adds the members that it lacks.
    fn end_merging(&mut self) -> Result<()> {
        let first = self.current() + 1;
        let is_merge = |&index: &usize| self.slots[index].text == "<<";
        let merge = siblings(&self.slots, first).find(is_merge);
        if let Some(merge) = merge {
            self.slots[merge].kind = Kind::Merged;
            let (mut index, end) = (merge + 1, merge + self.slots[merge].size as usize);
            while index < end {
                let Slot { text, size, .. } = self.slots[index];
                // The maps of a list are entered, and members are stepped over.
                let next = index + if text.is_empty() { 1 } else { size as usize };
                self.spend(self.slots.len() - first, text)?;
                let is_same = |other: usize| self.slots[other].text == text;
                if !text.is_empty() && !siblings(&self.slots, first).any(is_same) {
                    self.copy(index..next)?;
                }
                index = next;
            }
        }
        self.end();
        Ok(())
    }
}

/// The indices of the finished nodes that follow each other from `first` to the end of `slots`.
fn siblings(slots: &[Slot<'_>], first: usize) -> impl Iterator<Item = usize> + Clone {
    let within = |index: usize| (index < slots.len()).then_some(index);
    core::iter::successors(within(first), move |&index| within(index + slots[index].size as usize))
}
