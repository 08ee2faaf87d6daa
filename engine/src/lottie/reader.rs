//! What is kept while a file is read: its assets, its names and its warnings.

use super::LoadOptions;
use super::composition::Composition;
use super::file::{Node, Package};
use super::text::{TextLayer, Typesetter};
use crate::error::{Error, Result};
use crate::{Blend, Image};
use foldhash::{HashMap, HashSet};
use std::borrow::Cow;
use std::fmt::Display;
use std::sync::Arc;

/// The deepest that precompositions may nest.
pub(super) const MAX_NESTING: usize = 32;
/// The most work that a frame may take if every layer shows, counted in points of paths. Precompositions and repeaters
/// multiply it, so a small file can ask for any amount.
const MAX_WORK: usize = 16_000_000;
/// What a draw or a layer counts as.
pub(super) const WORK_OF_DRAW: f64 = 16.0;
/// The most numbers in all properties. Any number of properties can repeat a slot, so the file's size is no bound.
const MAX_NUMBERS: usize = 32_000_000;
const MAX_IMAGE_PIXELS: usize = 1 << 28;

const BLENDS: [Blend; 17] = {
    use Blend::*;
    [
        Normal, Multiply, Screen, Overlay, Darken, Lighten, ColorDodge, ColorBurn, HardLight, SoftLight, Difference,
        Exclusion, Hue, Saturation, Color, Luminosity, Plus,
    ]
};

/// Stands for the name of a layer or of a slot that holds a colour or a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NameId(usize);

pub(super) struct Reader<'a> {
    pub root: Node<'a>,
    pub package: Package<'a>,
    pub options: &'a LoadOptions,
    /// How messages name the layer that is being read.
    pub layer_label: Arc<str>,
    pub warnings: Vec<String>,
    pub names: HashMap<String, NameId>,
    /// The names of the layers and the slots that have colours.
    pub colored: HashSet<NameId>,
    pub texts: Vec<Arc<TextLayer>>,
    pub typesetter: Typesetter,
    warned: HashSet<String>,
    assets: HashMap<Cow<'a, str>, Node<'a>>,
    compositions: HashMap<String, Arc<Composition>>,
    /// The ids of the precompositions that are being read, from the outermost.
    open_compositions: Vec<String>,
    images: HashMap<String, Result<Image>>,
    image_pixels: usize,
    numbers: usize,
}

/// Passes on an amount of work that is within the limit.
pub(super) fn check_work(work: f64, node: Node<'_>) -> Result<f64> {
    if work > MAX_WORK as f64 { Err(node.over_limit("points in a frame", MAX_WORK)) } else { Ok(work) }
}

impl<'a> Reader<'a> {
    pub fn new(root: Node<'a>, package: Package<'a>, options: &'a LoadOptions) -> Result<Self> {
        Ok(Self {
            root,
            package,
            options,
            layer_label: "".into(),
            warnings: Vec::new(),
            names: HashMap::default(),
            colored: HashSet::default(),
            texts: Vec::new(),
            typesetter: Typesetter::default(),
            warned: HashSet::default(),
            assets: root.objects("assets")?.into_iter().map(|asset| (asset.name("id"), asset)).collect(),
            compositions: HashMap::default(),
            open_compositions: Vec::new(),
            images: HashMap::default(),
            image_pixels: 0,
            numbers: 0,
        })
    }

    /// Adds a warning about the current layer, unless it has that one already.
    pub fn warn(&mut self, message: impl Display) {
        let warning = format!("{}: {message}", self.layer_label);
        if self.warned.insert(warning.clone()) {
            self.warnings.push(warning);
        }
    }

    pub fn skip(&mut self, feature: impl Display) {
        self.warn(format_args!("{feature} is not played"));
    }

    pub fn skip_expression(&mut self) {
        self.warn("an expression is not played, so its property follows its keyframes");
    }

    pub fn name_id(&mut self, name: &str) -> Option<NameId> {
        let next = NameId(self.names.len());
        (!name.is_empty()).then(|| *self.names.entry(name.into()).or_insert(next))
    }

    pub fn count_numbers(&mut self, count: usize, node: Node<'_>) -> Result<()> {
        self.numbers += count;
        if self.numbers > MAX_NUMBERS { Err(node.over_limit("numbers in all properties", MAX_NUMBERS)) } else { Ok(()) }
    }

    /// What the file has put in the slot of a property or an asset, or else the thing itself.
    pub fn slotted(&self, node: Node<'a>) -> Node<'a> {
        let filling = || self.root.get("slots")?.get(node.get("sid")?.value.as_str()?)?.get("p");
        filling().unwrap_or(node)
    }

    /// The blend mode of a layer, a group, a fill or a stroke.
    pub fn blend(&mut self, node: Node<'_>) -> Result<Blend> {
        let code = node.code_or("bm", 0)?;
        Ok(BLENDS.get(code as usize).copied().unwrap_or_else(|| {
            self.skip(format_args!("blend mode {code}"));
            Blend::Normal
        }))
    }

    /// The asset that a layer shows, and its id.
    fn asset(&mut self, layer: Node<'a>) -> Option<(Node<'a>, String)> {
        let id = layer.name("refId");
        let asset = self.assets.get(&id).copied();
        if asset.is_none() {
            self.warn(format_args!("the file has no asset \"{id}\", so nothing is drawn"));
        }
        Some((asset?, id.into()))
    }

    /// The composition that a layer shows. Each is read once.
    pub fn precomposition(&mut self, layer: Node<'a>) -> Result<Option<Arc<Composition>>> {
        // The oldest exporters put the layers in the layer itself.
        let is_inline = layer.get("refId").is_none() && layer.get("layers").is_some();
        let inline = || (layer, format!("{:p}", layer.value));
        let Some((asset, id)) = is_inline.then(inline).or_else(|| self.asset(layer)) else { return Ok(None) };
        if self.open_compositions.contains(&id) {
            return Err(layer.error(format_args!("the precomposition \"{id}\" contains itself, which is a cycle")));
        }
        let known = self.compositions.get(&id).cloned();
        if self.open_compositions.len() + known.as_ref().map_or(1, |known| known.depth) > MAX_NESTING {
            return Err(layer.over_limit("nesting of precompositions and mattes", MAX_NESTING));
        }
        if known.is_some() {
            return Ok(known);
        }
        self.open_compositions.push(id.clone());
        let label = self.layer_label.clone();
        let composition = Arc::new(Composition::read(self, asset)?);
        self.layer_label = label;
        self.open_compositions.pop();
        self.compositions.insert(id, composition.clone());
        Ok(Some(composition))
    }

    /// The image that a layer shows, and the size that it is stretched to. Each is decoded once.
    pub fn image(&mut self, layer: Node<'a>) -> Result<Option<(Image, [f64; 2])>> {
        let Some((asset, id)) = self.asset(layer) else { return Ok(None) };
        let asset = self.slotted(asset);
        if !self.images.contains_key(&id) {
            let bytes = self.package.asset(&asset.name("u"), &asset.name("p"));
            let image = bytes.and_then(|bytes| Image::decode(&id, &bytes));
            self.image_pixels += image.as_ref().map_or(0, |image| image.size().iter().product::<u32>() as usize);
            if self.image_pixels > MAX_IMAGE_PIXELS {
                return Err(asset.over_limit("pixels in all images", MAX_IMAGE_PIXELS));
            }
            self.images.insert(id.clone(), image);
        }
        match self.images[&id].clone() {
            Ok(image) => {
                let [width, height] = image.size().map(f64::from);
                Ok(Some((image, [asset.number_or("w", width)?, asset.number_or("h", height)?])))
            }
            Err(error @ Error::Limit { .. }) => Err(error.within(&self.layer_label)),
            Err(error) => {
                self.warn(format_args!("its image is not drawn: {error}"));
                Ok(None)
            }
        }
    }
}
