//! Writes a document again, with its styles worked out.

use super::colors::Theme;
use super::conic;
use super::properties::{Inherited, Resolved, Resolver, is_resolved};
use super::sheet::{self, Sheet};
use super::syntax::{self, Declaration};
use crate::Color;
use crate::error::{Error, Result};
use crate::svg::palette::Palette;
use crate::svg::walk::MAX_DEPTH;
use crate::svg::{ColorScheme, LoadOptions};
use foldhash::HashMap;
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::rc::Rc;
use usvg::roxmltree::{Document, NS_XML_URI, Node, NodeId};

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";
const STROKED: [&str; 9] = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon", "text", "tspan"];
/// How much longer a document may become. One rule can style every element.
const MAX_GROWTH_BYTES: usize = 256 << 20;

type Attributes<'a> = Vec<(&'a str, Cow<'a, str>)>;

struct Rewriter<'a> {
    sheet: Sheet<'a>,
    resolver: Resolver<'a>,
    /// What the game declares on the root. `None` for a drawing within an image, which takes no colour from the game.
    options: Option<&'a LoadOptions>,
    /// usvg inherits through `use` by itself, but not what is worked out here. So if a document has any of that, each
    /// `use` refers to a copy of its target that has inherited from it. Otherwise this is empty.
    targets: HashMap<&'a str, Node<'a, 'a>>,
    /// The number of each copy, by its target and what that inherits. The `Rc` keeps the address from being used again.
    copy_numbers: HashMap<(NodeId, *const Inherited), (usize, Rc<Inherited>)>,
    copies: String,
    /// The targets that are being copied.
    copying: Vec<NodeId>,
    bytes_left: usize,
}

/// The text of a document that has the same picture, and only styles that usvg reads.
///
/// A drawing that `is_nested` in an image has its own `currentColor` and custom properties.
pub(in crate::svg) fn rewrite(
    document: &Document<'_>,
    options: &LoadOptions,
    is_nested: bool,
    palette: &mut Palette,
    warnings: &mut BTreeSet<String>,
) -> Result<String> {
    let (source, sheet) = (document.input_text(), sheet::text_of(document));
    let theme = Theme { current_color: Color::BLACK, is_dark: options.color_scheme == ColorScheme::Dark };
    let inherits = ["var(", "light-dark(", "color-mix(", "non-scaling-stroke"].iter().any(|it| source.contains(it));
    // The first element with an id has it.
    let targets = document.descendants().rev().filter(|_| inherits);
    let mut rewriter = Rewriter {
        sheet: Sheet::new(&sheet, &theme),
        resolver: Resolver { palette, warnings, theme },
        options: (!is_nested).then_some(options),
        targets: targets.filter_map(|node| Some((node.attribute("id")?, node))).collect(),
        copy_numbers: HashMap::default(),
        copies: String::new(),
        copying: Vec::new(),
        bytes_left: source.len() + MAX_GROWTH_BYTES,
    };
    let inherited =
        Inherited { variables: Rc::default(), is_dark: theme.is_dark, color: "black".into(), miter_limit: 4.0 };
    let mut text = String::with_capacity(source.len());
    rewriter.element(document.root_element(), &inherited.into(), None, 0, &mut text)?;
    if text.is_empty() {
        return Err(Error::Decode("the file is not SVG: its outermost element is of another kind".into()));
    }
    Ok(text)
}

fn push_escaped(output: &mut String, mut text: &str) {
    while let Some(at) = text.bytes().position(|byte| matches!(byte, b'&' | b'<' | b'>' | b'"' | b'\t' | b'\n' | b'\r'))
    {
        output.extend([&text[..at], "&#", &text.as_bytes()[at].to_string(), ";"]);
        text = &text[at + 1..];
    }
    output.push_str(text);
}

/// The attributes that mean anything in SVG, under names that need no namespace.
fn own_attributes<'a>(element: Node<'a, 'a>) -> Attributes<'a> {
    let is_plain = |name: &str| element.attributes().any(|it| it.namespace().is_none() && it.name() == name);
    let named = element.attributes().filter_map(|attribute| match (attribute.namespace(), attribute.name()) {
        (Some(NS_XML_URI), "space") => Some(("xml:space", attribute.value().into())),
        (Some(SVG), "href") => None,
        (Some(XLINK), name @ "href") | (Some(SVG), name) if !is_plain(name) => Some((name, attribute.value().into())),
        (None, name) => Some((name, attribute.value().into())),
        _ => None,
    });
    named.filter(|(name, _)| !matches!(*name, "style" | "class" | "xmlns")).collect()
}

fn set<'a>(attributes: &mut Attributes<'a>, name: &'a str, value: impl Into<Cow<'a, str>>) {
    attributes.retain(|(known, _)| *known != name);
    attributes.push((name, value.into()));
}

impl<'a> Rewriter<'a> {
    /// The declarations that are left to usvg. It stops at the first that it cannot take apart, so those are left out.
    fn style(&mut self, declarations: &[Declaration<'_>], inherited: &Inherited) -> String {
        let mut style = String::new();
        for Declaration { name, value, .. } in declarations.iter().filter(|it| !it.name.starts_with('-')) {
            let value = inherited.variables.substitute(value).filter(|_| !is_resolved(name));
            let Some(text) = value.map(|value| format!("{}:{value};", name.to_ascii_lowercase())) else { continue };
            if simplecss::DeclarationTokenizer::from(&*format!("{text}next:0")).count() == 2 {
                style += &text;
            } else {
                self.resolver.warnings.insert(format!("\"{text:.80}\" cannot be read, and is ignored"));
            }
        }
        style
    }

    /// The element's attributes with its style worked out, and what it passes on.
    fn attributes(&mut self, element: Node<'a, 'a>, parent: &Rc<Inherited>) -> Result<(Attributes<'a>, Rc<Inherited>)> {
        let (resolved, mut attributes): (Attributes<'a>, _) =
            own_attributes(element).into_iter().partition(|(name, _)| is_resolved(name));
        let style = syntax::without_comments(element.attribute("style").unwrap_or_default());
        let options = self.options.filter(|_| element.parent_element().is_none() && self.copying.is_empty());
        let declared = |name, value| Declaration { name, value, is_important: false };
        let mut declarations: Vec<_> = resolved.iter().map(|(name, value)| declared(name, &**value)).collect();
        declarations.extend(self.sheet.declarations(element, &style));
        declarations
            .extend(options.iter().flat_map(|it| &it.custom_properties).map(|(name, value)| declared(name, value)));

        let is_stroked = STROKED.contains(&element.tag_name().name());
        let mut resolved = self.resolver.resolve(&declarations, parent, is_stroked)?;
        if let Some(options) = options.filter(|options| mentions_current_color(element.document(), options)) {
            // The root's own colour is only the default for the game's.
            let Resolver { palette, theme, .. } = &mut self.resolver;
            let own = Theme { is_dark: resolved.inherited.is_dark, ..*theme }.color(&resolved.inherited.color);
            theme.current_color = options.current_color.or(own).unwrap_or(Color::BLACK);
            palette.current_color = Some(theme.current_color);
            let mut parent = Inherited::clone(parent);
            parent.color = "currentcolor".into();
            declarations.push(declared("color", "currentcolor"));
            resolved = self.resolver.resolve(&declarations, &parent.into(), is_stroked)?;
        }
        let Resolved { inherited, attributes: properties } = resolved;
        attributes.retain_mut(|(name, value)| {
            let is_plain = matches!(*name, "href" | "id") || !value.contains("var(");
            is_plain || inherited.variables.substitute(value).map(|substituted| *value = substituted.into()).is_some()
        });
        attributes.extend(properties.into_iter().map(|(name, value)| (name, value.into())));
        let style = self.style(&declarations, &inherited);
        attributes.extend((!style.is_empty()).then(|| ("style", style.into())));
        Ok((attributes, inherited))
    }

    /// Makes the attributes of a `foreignObject` those of a rectangle that looks the same, if there is one.
    fn as_rectangle(&mut self, object: Node<'a, 'a>, attributes: &mut Attributes<'a>) -> Option<()> {
        let content = object.first_element_child().filter(|it| it.first_element_child().is_none())?;
        let property = |names: &[&str]| {
            let declarations = syntax::declarations(content.attribute("style")?);
            Some(declarations.filter(|declaration| names.contains(&declaration.name)).last()?.value)
        };
        let length = |name: &str| object.attribute(name).unwrap_or("0").trim_end_matches("px").parse::<f32>().ok();
        let (origin, size) = ([length("x")?, length("y")?], [length("width")?, length("height")?]);
        let background = property(&["background", "background-image"])?;
        let gradient = conic::gradient(background, origin, size, &self.resolver.theme)?;
        set(attributes, "fill", self.resolver.palette.write_gradient(gradient));
        set(attributes, "fill-opacity", property(&["opacity"]).unwrap_or("1"));
        set(attributes, "stroke", "none");
        Some(())
    }

    /// The id of the copy that a `use` is to refer to. `None` if it needs none, or refers to what it is in.
    fn copy_for(
        &mut self,
        attributes: &Attributes<'a>,
        inherited: &Rc<Inherited>,
        depth: u32,
    ) -> Result<Option<String>> {
        let id =
            attributes.iter().find(|(name, _)| *name == "href").and_then(|(_, href)| href.trim().strip_prefix('#'));
        let Some(&target) = id.and_then(|id| self.targets.get(id)).filter(|it| !self.copying.contains(&it.id())) else {
            return Ok(None);
        };
        let (key, next) = ((target.id(), Rc::as_ptr(inherited)), self.copy_numbers.len());
        let (number, _) = *self.copy_numbers.entry(key).or_insert((next, inherited.clone()));
        let id = format!("cpatch-copy-{number}");
        if number == next {
            let mut copy = String::new();
            self.copying.push(target.id());
            self.element(target, inherited, Some(&id), depth + 1, &mut copy)?;
            self.copying.pop();
            self.copies += &copy;
        }
        Ok(Some(id))
    }

    /// Appends an element and all that is in it. The outermost element of a copy has `copy_id`, and the others have none.
    fn element(
        &mut self,
        element: Node<'a, 'a>,
        parent: &Rc<Inherited>,
        copy_id: Option<&str>,
        depth: u32,
        output: &mut String,
    ) -> Result<()> {
        let (mut name, before) = (element.tag_name().name(), output.len());
        if name == "style" || element.tag_name().namespace().is_some_and(|namespace| namespace != SVG) {
            return Ok(());
        }
        if depth > 2 * MAX_DEPTH {
            return Err(Error::limit("the drawing", "nesting", MAX_DEPTH.into()));
        }
        let (mut attributes, inherited) = self.attributes(element, parent)?;
        attributes.retain(|(name, _)| *name != "id" || self.copying.is_empty());
        attributes.extend(copy_id.map(|id| ("id", id.to_owned().into())));
        if name == "use"
            && let Some(id) = self.copy_for(&attributes, &inherited, depth)?
        {
            set(&mut attributes, "href", format!("#{id}"));
        } else if name == "foreignObject" {
            if self.as_rectangle(element, &mut attributes).is_none() {
                // In a switch, a fallback is drawn.
                let is_missed = !element.parent().is_some_and(|parent| parent.has_tag_name("switch"));
                let warning = "foreignObject is left out, unless all that it has is a conic gradient";
                self.resolver.warnings.extend(is_missed.then(|| warning.into()));
                return Ok(());
            }
            name = "rect";
        }
        output.extend(["<", name, if depth == 0 { " xmlns=\"http://www.w3.org/2000/svg\"" } else { "" }]);
        for (name, value) in &attributes {
            output.extend([" ", name, "=\""]);
            push_escaped(output, value);
            output.push('"');
        }
        output.push('>');
        self.spend(output.len() - before)?;
        for child in element.children() {
            if child.is_element() {
                self.element(child, &inherited, None, depth + 1, output)?;
            } else if let Some(text) = child.text().filter(|_| child.is_text()) {
                self.spend(text.len())?;
                push_escaped(output, text);
            }
        }
        if depth == 0 && !self.copies.is_empty() {
            output.extend(["<defs>", &self.copies, "</defs>"]);
        }
        output.extend(["</", name, ">"]);
        Ok(())
    }

    fn spend(&mut self, bytes: usize) -> Result<()> {
        let too_long = || Error::limit("the drawing", "bytes that styles add", MAX_GROWTH_BYTES as u64);
        self.bytes_left = self.bytes_left.checked_sub(bytes).ok_or_else(too_long)?;
        Ok(())
    }
}

/// A drop shadow has the current colour unless it says otherwise.
fn mentions_current_color(document: &Document<'_>, options: &LoadOptions) -> bool {
    let mut texts = options.custom_properties.iter().map(|(_, value)| &**value).chain([document.input_text()]);
    texts.any(|text| syntax::find(text, "currentcolor").is_some() || text.contains("drop-shadow("))
}
