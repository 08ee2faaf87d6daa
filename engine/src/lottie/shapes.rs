//! The content of a shape layer, and of each group in it.
//!
//! A list runs from the top of the picture down. A fill or a stroke paints all the paths before it, those within groups
//! too. A modifier changes all the paths before it, and so also what the fills and strokes before it paint.

use super::figure::{Figure, PathTrack};
use super::file::Node;
use super::item::Item;
use super::modifier::{Modifier, Repeater};
use super::path::{Change, PathId, Paths};
use super::placement::Placement;
use super::reader::{Reader, WORK_OF_DRAW, check_work};
use super::stage::{Moment, Stage};
use super::style::Style;
use crate::Blend;
use crate::error::Result;
use kurbo::Affine;

/// The most modifiers and repeaters that act on one path. Building it recurses once for each.
const MAX_MODIFIERS: usize = 64;

enum Entry {
    Path(PathTrack),
    Figure(Box<Figure>),
    Group(Box<ShapeGroup>),
    Style(Box<Style>),
    /// An index into the group's modifiers.
    Modifier(usize),
    Repeater(Box<Repeater>),
}

#[derive(Default)]
pub(super) struct ShapeGroup {
    entries: Vec<Entry>,
    modifiers: Vec<Modifier>,
    placement: Option<Placement>,
    blend: Blend,
    /// The most work that its draws can take.
    pub work: f64,
    /// The most points that it can pass on to the group around it.
    pub points: f64,
    /// The most modifiers and repeaters that act on one of its paths.
    depth: usize,
}

/// The modifiers that come later in a group and in the groups around it.
struct Later<'s> {
    own: &'s [Modifier],
    outer: Option<&'s Later<'s>>,
}

impl Later<'_> {
    fn modifiers(&self) -> impl Iterator<Item = &Modifier> {
        std::iter::successors(Some(self), |later| later.outer).flat_map(|later| later.own)
    }

    /// A merge uses up the paths before it, so the fills and strokes before it paint nothing.
    fn merges(&self) -> bool {
        self.modifiers().any(|modifier| matches!(modifier, Modifier::Merge(_)))
    }

    /// The path that a fill or a stroke paints.
    fn finish(&self, paths: &mut Paths<'_>, list: &[PathId], time: f64) -> Option<PathId> {
        let mut list = std::borrow::Cow::Borrowed(list);
        self.modifiers().for_each(|modifier| modifier.apply(paths, list.to_mut(), time));
        (!list.is_empty()).then(|| paths.join(&list, None))
    }
}

impl ShapeGroup {
    /// `key` is that of the list within `node`.
    pub fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>, key: &str) -> Result<Self> {
        let mut group = Self::default();
        for item in node.objects(key)? {
            let kind = item.require("ty")?.string()?;
            if kind == "tr" {
                group.placement = Some(Placement::read(reader, item, false)?);
            } else if !item.flag("hd")?
                && let Some(entry) = group.read_entry(reader, item, kind)?
            {
                group.count(&entry);
                group.entries.push(entry);
                check_work(group.work + group.points, item)?;
                if group.depth > MAX_MODIFIERS {
                    return Err(item.over_limit("modifiers of a path", MAX_MODIFIERS));
                }
            }
        }
        Ok(group)
    }

    fn read_entry<'a>(&mut self, reader: &mut Reader<'a>, item: Node<'a>, kind: &str) -> Result<Option<Entry>> {
        Ok(Some(match kind {
            "gr" => Entry::Group(Self { blend: reader.blend(item)?, ..Self::read(reader, item, "it")? }.into()),
            "sh" => Entry::Path(PathTrack::read(reader, Some(item.require("ks")?), item.flag("closed")?)?),
            "rc" | "el" | "sr" => Entry::Figure(Figure::read(reader, item, kind)?.into()),
            "fl" | "st" | "gf" | "gs" => Entry::Style(Style::read(reader, item, kind)?.into()),
            "rp" => Entry::Repeater(Repeater::read(reader, item)?.into()),
            // This is a style that paints nothing.
            "no" => return Ok(None),
            _ => {
                let Some(modifier) = Modifier::read(reader, item, kind)? else {
                    reader.skip(if kind == "tw" { "a twist".into() } else { format!("a shape of type \"{kind}\"") });
                    return Ok(None);
                };
                self.modifiers.push(modifier);
                Entry::Modifier(self.modifiers.len() - 1)
            }
        }))
    }

    /// Adds an entry to the measures that have limits.
    fn count(&mut self, entry: &Entry) {
        let growth = match entry {
            Entry::Path(path) => return self.points += path.most_vertices() + 1.0,
            Entry::Figure(figure) => return self.points += figure.most_vertices() + 1.0,
            Entry::Style(_) => return self.work += self.points + WORK_OF_DRAW,
            Entry::Group(group) => {
                (self.points, self.work) = (self.points + group.points, self.work + group.work + group.points + 1.0);
                return self.depth = self.depth.max(group.depth);
            }
            Entry::Modifier(index) => self.modifiers[*index].growth(),
            Entry::Repeater(repeater) => repeater.copies.most.max(1.0),
        };
        (self.points, self.work, self.depth) = (self.points * growth, (self.work + 1.0) * growth, self.depth + 1);
    }

    pub fn draw<'a>(&'a self, stage: &mut Stage<'a>, moment: Moment<'a>) -> Option<Item> {
        self.evaluate(stage, moment, None, true, &mut Vec::new())
    }

    /// Its paths, without its fills and strokes.
    pub fn paths<'a>(&'a self, stage: &mut Stage<'a>, moment: Moment<'a>) -> Vec<PathId> {
        let mut list = Vec::new();
        self.evaluate(stage, moment, None, false, &mut list);
        list
    }

    /// Adds its paths to `outer_list`, and returns its draws if it `paints`.
    fn evaluate<'a>(
        &'a self,
        stage: &mut Stage<'a>,
        moment: Moment<'a>,
        outer: Option<&Later<'_>>,
        paints: bool,
        outer_list: &mut Vec<PathId>,
    ) -> Option<Item> {
        let (time, placement) = (moment.time, self.placement.as_ref());
        let matrix = placement.map_or(Affine::IDENTITY, |placement| placement.matrix(time));
        let opacity = placement.map_or(1.0, |placement| placement.opacity.share(time));
        let paints = paints && opacity > 0.0 && matrix.determinant() != 0.0;
        let (mut list, mut items, mut later) = (Vec::new(), Vec::new(), Later { own: &self.modifiers, outer });
        for entry in &self.entries {
            match entry {
                Entry::Path(path) => list.push(path.path(&mut stage.paths, time)),
                Entry::Figure(figure) => list.push(figure.path(&mut stage.paths, time)),
                Entry::Group(group) => items.extend(group.evaluate(stage, moment, Some(&later), paints, &mut list)),
                Entry::Style(_) if !paints || later.merges() => {}
                Entry::Style(style) => {
                    let path = later.finish(&mut stage.paths, &list, time);
                    items.extend(path.and_then(|path| style.draw(stage, path, moment)));
                }
                Entry::Modifier(index) => {
                    self.modifiers[*index].apply(&mut stage.paths, &mut list, time);
                    later.own = &self.modifiers[index + 1..];
                }
                Entry::Repeater(repeater) => repeater.apply(&mut stage.paths, &mut list, &mut items, time),
            }
        }
        let is_constant = placement.is_none_or(Placement::is_constant);
        outer_list.extend(list.into_iter().map(|path| stage.paths.change(path, Change::Place(matrix), is_constant)));
        items.reverse();
        Item::layer(items, matrix, opacity, self.blend)
    }
}
