//! A document's style sheets, and the declarations that they give an element.

use super::colors::Theme;
use super::syntax::{self, Declaration, MAX_NESTING};
use simplecss::{AttributeOperator, PseudoClass, Selector};
use usvg::roxmltree::{Document, Node};

/// simplecss does not know `:root`. A test for an attribute has the same specificity.
const ROOT_ATTRIBUTE: &str = "cpatch-is-root";

/// The text of all the sheets, in a form that [`Sheet::new`] takes.
pub(super) fn text_of(document: &Document<'_>) -> String {
    let is_css = |node: &Node<'_, '_>| {
        let kind = node.attribute("type");
        node.tag_name().name() == "style" && kind.is_none_or(|it| it.is_empty() || it.eq_ignore_ascii_case("text/css"))
    };
    let text = |sheet: Node<'_, '_>| {
        let parts = sheet.children().filter(Node::is_text).filter_map(|part| part.text());
        // The bracket ends a block that the sheet leaves open.
        syntax::without_comments(&String::from_iter(parts)).replace(":root", &format!("[{ROOT_ATTRIBUTE}]")) + "}"
    };
    document.descendants().filter(is_css).map(text).collect()
}

/// Whether the rules within an at-rule apply. Of media queries, only those about the colour scheme can be answered.
fn applies(prelude: &str, theme: &Theme) -> bool {
    let prelude = prelude.to_ascii_lowercase();
    let is_met = |condition: &str| match &*condition.replace(char::is_whitespace, "") {
        "only" | "and" | "all" | "screen" => true,
        "(prefers-color-scheme:dark)" => theme.is_dark,
        "(prefers-color-scheme:light)" => !theme.is_dark,
        _ => false,
    };
    if let Some(queries) = prelude.strip_prefix("@media") {
        syntax::arguments(queries).into_iter().any(|query| syntax::words(query).into_iter().all(is_met))
    } else if let Some(condition) = prelude.strip_prefix("@supports") {
        let declaration = syntax::call(condition.trim(), "").and_then(|(inside, _)| inside.split_once(':'));
        declaration.is_some_and(|(_, value)| theme.color(value).is_some())
    } else {
        prelude.starts_with("@layer")
    }
}

#[derive(Default)]
pub(super) struct Sheet<'a> {
    /// Each selector with the index of its block, from the weakest to the strongest.
    rules: Vec<(Selector<'a>, usize)>,
    blocks: Vec<Vec<Declaration<'a>>>,
}

impl<'a> Sheet<'a> {
    pub fn new(text: &'a str, theme: &Theme) -> Self {
        let mut sheet = Self::default();
        sheet.add(text, theme, 0);
        sheet.rules.sort_by_cached_key(|(selector, _)| selector.specificity());
        sheet
    }

    fn add(&mut self, text: &'a str, theme: &Theme, depth: u32) {
        for (prelude, block) in syntax::blocks(text) {
            if !prelude.starts_with('@') {
                let selectors = syntax::arguments(prelude).into_iter().filter_map(Selector::parse);
                self.rules.extend(selectors.map(|selector| (selector, self.blocks.len())));
                self.blocks.push(syntax::declarations(block).collect());
            } else if depth < MAX_NESTING && applies(prelude, theme) {
                self.add(block, theme, depth + 1);
            }
        }
    }

    /// What the rules and the element's own `style` declare, the strongest last.
    pub fn declarations<'b>(&self, element: Node<'_, '_>, style: &'b str) -> Vec<Declaration<'b>>
    where
        'a: 'b,
    {
        let matching = self.rules.iter().filter(|(selector, _)| selector.matches(&Element(element)));
        let mut all: Vec<_> =
            matching.flat_map(|&(_, block)| &self.blocks[block]).copied().chain(syntax::declarations(style)).collect();
        all.sort_by_key(|declaration| declaration.is_important);
        all
    }
}

struct Element<'a, 'input>(Node<'a, 'input>);

impl simplecss::Element for Element<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        match name {
            ROOT_ATTRIBUTE => self.0.parent_element().is_none(),
            _ => self.0.attribute(name).is_some_and(|value| operator.matches(value)),
        }
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}
