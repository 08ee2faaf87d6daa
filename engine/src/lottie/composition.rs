//! A list of layers, and how they depend on each other as parents and as mattes.

use super::file::Node;
use super::item::{Item, Treatment};
use super::layer::Layer;
use super::reader::{MAX_NESTING, Reader, check_work};
use super::stage::{Moment, Stage};
use crate::error::Result;
use crate::{Blend, Color, Mask};
use foldhash::HashMap;
use kurbo::Affine;

const MAX_ANCESTORS: usize = 256;

#[derive(Clone, Copy)]
struct Matte {
    /// The position of the layer that is the matte.
    source: usize,
    kind: Mask,
    is_inverted: bool,
}

struct Member {
    layer: Layer,
    /// The position of its parent.
    parent: Option<usize>,
    matte: Option<Matte>,
    /// A hidden layer can still be a parent or a matte.
    is_hidden: bool,
}

pub(super) struct Composition {
    /// From the top of the picture down.
    members: Vec<Member>,
    /// The most work that a frame of it can take.
    pub work: f64,
    /// How deep compositions and mattes nest in it, with itself as 1.
    pub depth: usize,
}

/// Finds the layers that others refer to by their `ind`.
struct Positions(HashMap<i64, usize>);

impl Positions {
    fn find(&self, reader: &mut Reader<'_>, node: Node<'_>, key: &str, role: &str) -> Result<Option<usize>> {
        let Some(index) = node.get(key).map(Node::number).transpose()? else { return Ok(None) };
        let position = self.0.get(&(index as i64)).copied();
        if position.is_none() && index >= 0.0 {
            reader.warn(format_args!("the file has no layer {index}, which is to be its {role}"));
        }
        Ok(position)
    }

    fn matte(&self, reader: &mut Reader<'_>, node: Node<'_>, position: usize) -> Result<Option<Matte>> {
        let (kind, is_inverted) = match node.code_or("tt", 0)? {
            0 => return Ok(None),
            code @ (1 | 2) => (Mask::Alpha, code == 2),
            code @ (3 | 4) => (Mask::Luminance, code == 4),
            code => {
                reader.skip(format_args!("a matte of type {code}"));
                return Ok(None);
            }
        };
        // Older exporters do not name the matte, which is then the layer above.
        let source =
            if node.get("tp").is_some() { self.find(reader, node, "tp", "matte")? } else { position.checked_sub(1) };
        Ok(source.map(|source| Matte { source, kind, is_inverted }))
    }
}

impl Matte {
    /// `source` is `None` if the matte shows nothing now.
    fn apply(self, content: Item, source: Option<Item>) -> Option<Item> {
        let Some(source) = source else { return self.is_inverted.then_some(content) };
        let treatment = match (self.kind, self.is_inverted) {
            (Mask::Alpha, true) => return Some(content.cut(vec![source])),
            (Mask::Alpha, false) if source.is_opaque() => Treatment::Clip(vec![source]),
            (kind, false) => Treatment::Mask(vec![source], kind),
            (Mask::Luminance, true) => {
                let invert =
                    Item::Ground(Color::WHITE).treated(Treatment::Layer { opacity: 1.0, blend: Blend::Difference });
                Treatment::Mask(vec![Item::Ground(Color::BLACK), source, invert], Mask::Luminance)
            }
        };
        Some(content.treated(treatment))
    }
}

impl Composition {
    pub fn read<'a>(reader: &mut Reader<'a>, node: Node<'a>) -> Result<Self> {
        let nodes = node.require("layers").and_then(|_| node.objects("layers"))?;
        let mut positions = Positions(HashMap::default());
        for (position, node) in nodes.iter().enumerate() {
            if let Some(index) = node.get("ind") {
                positions.0.entry(index.number()? as i64).or_insert(position);
            }
        }
        let mut members = Vec::new();
        for (position, &node) in nodes.iter().enumerate() {
            members.push(Member {
                layer: Layer::read(reader, node, position)?,
                parent: positions.find(reader, node, "parent", "parent")?,
                matte: positions.matte(reader, node, position)?,
                is_hidden: node.flag("hd")? || node.flag("td")?,
            });
        }
        let mut composition = Self { members, work: 0.0, depth: 1 };
        let extents: Vec<(f64, usize)> = composition.members.iter().map(|member| member.layer.extent()).collect();
        for (position, &node) in nodes.iter().enumerate() {
            composition.chain(position, node, |member| member.parent, "parents", MAX_ANCESTORS)?;
            let matte = |member: &Member| member.matte.map(|matte| matte.source);
            let drawn = composition.chain(position, node, matte, "mattes", MAX_NESTING)?;
            for (mattes, (work, depth)) in drawn.into_iter().map(|position| extents[position]).enumerate() {
                composition.work = check_work(composition.work + work, node)?;
                composition.depth = composition.depth.max(1 + mattes + depth);
            }
            if composition.depth > MAX_NESTING + 1 {
                return Err(node.over_limit("nesting of precompositions and mattes", MAX_NESTING));
            }
        }
        Ok(composition)
    }

    /// A layer's position, that of its parent or its matte, and so on.
    fn chain(
        &self,
        first: usize,
        node: Node<'_>,
        next: impl Fn(&Member) -> Option<usize>,
        links: &'static str,
        limit: usize,
    ) -> Result<Vec<usize>> {
        let chain: Vec<usize> =
            std::iter::successors(Some(first), |&at| next(&self.members[at])).take(limit + 2).collect();
        match chain.split_last() {
            Some((last, earlier)) if earlier.contains(last) => {
                Err(node.error(format_args!("its {links} make a cycle")))
            }
            _ if chain.len() > limit + 1 => Err(node.over_limit(links, limit)),
            _ => Ok(chain),
        }
    }

    pub fn draw<'a>(&'a self, stage: &mut Stage<'a>, moment: Moment<'a>) -> Option<Item> {
        let (mut matrices, mut items) = (vec![None; self.members.len()], Vec::new());
        for (position, member) in self.members.iter().enumerate().rev().filter(|(_, member)| !member.is_hidden) {
            let item = self.draw_member(position, &mut matrices, stage, moment);
            items.extend(item.and_then(|item| item.layered(Affine::IDENTITY, 1.0, member.layer.blend)));
        }
        Item::layer(items, Affine::IDENTITY, 1.0, Blend::Normal)
    }

    /// The matrix of a layer with its parents. `known` has those that were worked out for this time.
    fn matrix(&self, position: usize, known: &mut [Option<Affine>], time: f64) -> Affine {
        if let Some(matrix) = known[position] {
            return matrix;
        }
        let Member { layer, parent, .. } = &self.members[position];
        let own = layer.placement.as_ref().map_or(Affine::IDENTITY, |placement| placement.matrix(time));
        let matrix = parent.map_or(own, |parent| self.matrix(parent, known, time) * own);
        *known[position].insert(matrix)
    }

    fn draw_member<'a>(
        &'a self,
        position: usize,
        matrices: &mut [Option<Affine>],
        stage: &mut Stage<'a>,
        moment: Moment<'a>,
    ) -> Option<Item> {
        let Member { layer, matte, .. } = Some(&self.members[position]).filter(|it| it.layer.shows(moment.time))?;
        let matrix = Some(self.matrix(position, matrices, moment.time)).filter(|matrix| matrix.determinant() != 0.0)?;
        let content = layer.draw(stage, matrix, moment)?;
        match matte {
            // The game's colour for a precomposition must not change what its mattes let through.
            Some(matte) => {
                matte.apply(content, self.draw_member(matte.source, matrices, stage, Moment { color: None, ..moment }))
            }
            None => Some(content),
        }
    }
}
