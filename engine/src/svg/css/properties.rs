//! Works out the properties of one element, in forms that usvg reads.

use super::colors::Theme;
use super::syntax::{self, Declaration};
use super::variables::{MAX_VALUE_BYTES, Variables};
use crate::error::Result;
use crate::svg::palette::Palette;
use std::collections::BTreeSet;
use std::rc::Rc;

/// usvg drops `vector-effect`, so a stroke that does not scale gets this added to its miter limit. Real limits are kept
/// below half of it, where no corner can tell the difference.
pub(in crate::svg) const NON_SCALING: f32 = 8192.0;

const CURRENT_COLOR: &str = "currentcolor";
const PAINTS: [&str; 2] = ["fill", "stroke"];
const COLORS: [&str; 3] = ["stop-color", "flood-color", "lighting-color"];
/// With those above, the properties that are worked out here. They become attributes.
const OTHERS: [&str; 5] = ["color", "color-scheme", "filter", "stroke-miterlimit", "vector-effect"];

pub(super) fn is_resolved(name: &str) -> bool {
    PAINTS.iter().chain(&COLORS).chain(&OTHERS).any(|known| known.eq_ignore_ascii_case(name))
}

/// What an element passes on that its children's properties can depend on.
#[derive(Clone)]
pub(super) struct Inherited {
    pub variables: Rc<Variables>,
    pub is_dark: bool,
    /// The text of its colour, in which `currentcolor` is the game's.
    pub color: Rc<str>,
    pub miter_limit: f32,
}

pub(super) struct Resolver<'a> {
    pub palette: &'a mut Palette,
    pub warnings: &'a mut BTreeSet<String>,
    /// The game's.
    pub theme: Theme,
}

/// An element's properties.
pub(super) struct Resolved {
    /// It is the parent's very `Rc` if nothing in it is declared.
    pub inherited: Rc<Inherited>,
    pub attributes: Vec<(&'static str, String)>,
}

impl Resolver<'_> {
    /// What `read` makes of the strongest declaration of a property that it can read. `None` if the property is unset.
    fn cascade<T>(
        &mut self,
        name: &str,
        declarations: &[Declaration<'_>],
        variables: &Variables,
        mut read: impl FnMut(&mut Self, &str) -> Option<T>,
    ) -> Option<T> {
        for &Declaration { value, .. } in declarations.iter().rev().filter(|it| it.name.eq_ignore_ascii_case(name)) {
            let substituted = variables.substitute(value);
            let result = match substituted.as_deref().map(str::trim) {
                Some("unset" | "revert") => return None,
                Some("inherit") if !COLORS.contains(&name) && name != "filter" => return None,
                text => text.and_then(|text| read(self, text)),
            };
            if result.is_some() {
                return result;
            }
            self.warnings.insert(format!("{name}: \"{value:.80}\" cannot be read, and is ignored"));
            // A value with `var()` has won before it turns out to be invalid.
            if substituted.as_deref() != Some(value) {
                break;
            }
        }
        None
    }

    /// The text of a colour, with the inherited one in place of `currentcolor`.
    fn expression(&self, text: &str, inherited: &Inherited) -> Option<String> {
        let text = text.to_ascii_lowercase();
        let is_short = text.matches(CURRENT_COLOR).count() * inherited.color.len() <= MAX_VALUE_BYTES;
        is_short.then(|| text.replace(CURRENT_COLOR, &inherited.color)).filter(|text| self.theme.color(text).is_some())
    }

    fn color(&mut self, text: &str, inherited: &Inherited) -> Option<String> {
        let (text, theme) = (self.expression(text, inherited)?, Theme { is_dark: inherited.is_dark, ..self.theme });
        if text.contains(CURRENT_COLOR) {
            Some(self.palette.write_expression(text, theme.is_dark))
        } else {
            Some(self.palette.write_color(theme.color(&text)?))
        }
    }

    /// As `color`, but the keyword `currentcolor` is left to usvg: it is inherited as a keyword.
    fn color_or_keyword(&mut self, text: &str, inherited: &Inherited) -> Option<String> {
        if text.eq_ignore_ascii_case(CURRENT_COLOR) { Some("currentColor".into()) } else { self.color(text, inherited) }
    }

    fn paint(&mut self, text: &str, inherited: &Inherited) -> Option<String> {
        let (server, rest) = text.split_at(syntax::call(text, "url").map_or(0, |(_, rest)| text.len() - rest.len()));
        let rest = match &*rest.trim().to_ascii_lowercase() {
            "" if !server.is_empty() => String::new(),
            keyword @ ("none" | "context-fill" | "context-stroke") => keyword.into(),
            color => self.color_or_keyword(color, inherited)?,
        };
        Some(format!("{server} {rest}").trim().into())
    }

    /// Only a drop shadow has a colour in it.
    fn filter(&mut self, mut text: &str, inherited: &Inherited) -> Option<String> {
        let mut result = String::new();
        while let Some(at) = syntax::find(text, "drop-shadow(") {
            let (inside, rest) = syntax::call(&text[at..], "drop-shadow")?;
            let words = syntax::words(inside).into_iter();
            let words = words.map(|word| self.color_or_keyword(word, inherited).unwrap_or_else(|| word.into()));
            result += &format!("{}drop-shadow({})", &text[..at], Vec::from_iter(words).join(" "));
            text = rest;
        }
        Some(result + text)
    }

    /// `declarations` have the strongest last, and start with the element's attributes. `is_stroked` says whether it
    /// is of a kind that has a stroke of its own.
    pub fn resolve(
        &mut self,
        declarations: &[Declaration<'_>],
        parent: &Rc<Inherited>,
        is_stroked: bool,
    ) -> Result<Resolved> {
        let (variables, mut inherited, mut attributes) =
            (parent.variables.within(declarations), parent.clone(), Vec::new());
        if !Rc::ptr_eq(&variables, &parent.variables) {
            Rc::make_mut(&mut inherited).variables = variables.clone();
        }
        let is_dark = |this: &mut Self, text: &str| {
            let [light, dark] = ["light", "dark"].map(|scheme| syntax::find(text, scheme).is_some());
            Some(if light == dark { this.theme.is_dark } else { dark })
        };
        if let Some(is_dark) = self.cascade("color-scheme", declarations, &variables, is_dark) {
            Rc::make_mut(&mut inherited).is_dark = is_dark;
        }
        let color =
            |this: &mut Self, text: &str| Some((this.expression(text, &inherited)?, this.color(text, &inherited)?));
        if let Some((expression, written)) = self.cascade("color", declarations, &variables, color) {
            Rc::make_mut(&mut inherited).color = expression.into();
            attributes.push(("color", written));
        }
        let number = |_: &mut Self, text: &str| text.parse::<f32>().ok().filter(|limit| limit.is_finite());
        let miter_limit = self.cascade("stroke-miterlimit", declarations, &variables, number);
        if let Some(limit) = miter_limit {
            Rc::make_mut(&mut inherited).miter_limit = limit.clamp(1.0, NON_SCALING / 2.0);
        }
        let effect = |_: &mut Self, text: &str| ["none", "non-scaling-stroke"].iter().position(|&known| known == text);
        let is_non_scaling = self.cascade("vector-effect", declarations, &variables, effect) == Some(1) && is_stroked;
        if miter_limit.is_some() || is_non_scaling {
            let marked = inherited.miter_limit + if is_non_scaling { NON_SCALING } else { 0.0 };
            attributes.push(("stroke-miterlimit", marked.to_string()));
        }
        for name in PAINTS.into_iter().chain(COLORS).chain(["filter"]) {
            let read = |this: &mut Self, text: &str| match (name, text) {
                (_, "inherit") => Some(text.into()),
                ("stroke" | "filter", "initial") => Some("none".into()),
                (_, "initial") => Some(if name == "lighting-color" { "white" } else { "black" }.into()),
                ("filter", _) => this.filter(text, &inherited),
                _ => this.paint(text, &inherited),
            };
            attributes.extend(self.cascade(name, declarations, &variables, read).map(|value| (name, value)));
        }
        self.palette.check().map(|()| Resolved { inherited, attributes })
    }
}
