//! Refuses documents whose references multiply or chain without bound, which usvg would follow until it hung or
//! overflowed the stack.

use super::walk::MAX_DEPTH;
use crate::error::{Error, Result};
use foldhash::HashMap;
use usvg::roxmltree::{Document, Node, NodeId};

/// The most elements, counting each as often as it is referred to.
const MAX_REFERRED: u64 = 32_000_000;

struct Counter<'a> {
    /// Gradients are left out: they are shared, and refer to nothing that draws.
    targets: HashMap<&'a str, Node<'a, 'a>>,
    /// Zero while a target is being counted, which ends a cycle.
    known: HashMap<NodeId, u64>,
}

/// The ids in the `url(#id)` forms of a value.
fn urls(value: &str) -> impl Iterator<Item = &str> {
    value
        .split("url(")
        .skip(1)
        .filter_map(|rest| rest.split(')').next()?.trim_matches([' ', '"', '\'']).strip_prefix('#'))
}

impl<'a> Counter<'a> {
    fn count(&mut self, element: Node<'a, 'a>, depth: u32) -> Result<u64> {
        if depth > 2 * MAX_DEPTH {
            return Err(Error::limit("the drawing", "nesting", MAX_DEPTH.into()));
        }
        let linked = element
            .attributes()
            .filter(|link| link.name() == "href" && !element.has_tag_name("a"))
            .filter_map(|link| link.value().strip_prefix('#'));
        let ids = element.attributes().map(|attribute| attribute.value()).flat_map(urls).chain(linked);
        let (targets, mut total): (Vec<_>, u64) = (ids.filter_map(|id| self.targets.get(id).copied()).collect(), 1);
        for target in targets {
            if let std::collections::hash_map::Entry::Vacant(unknown) = self.known.entry(target.id()) {
                unknown.insert(0);
                let count = self.count(target, depth + 1)?;
                self.known.insert(target.id(), count);
            }
            total += self.known[&target.id()];
        }
        for child in element.children().filter(Node::is_element) {
            total += self.count(child, depth + 1)?;
        }
        if total > MAX_REFERRED {
            Err(Error::limit("the drawing", "elements referred to", MAX_REFERRED))
        } else {
            Ok(total)
        }
    }
}

/// The document must have no style sheets.
pub(super) fn check(document: &Document<'_>) -> Result<()> {
    let targets = document.descendants().filter(|node| !node.tag_name().name().ends_with("Gradient"));
    let targets = targets.filter_map(|node| Some((node.attribute("id")?, node))).collect();
    let mut counter = Counter { targets, known: HashMap::default() };
    counter.count(document.root_element(), 0).map(drop)
}
