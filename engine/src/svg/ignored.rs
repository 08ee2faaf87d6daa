//! Names what usvg passes over without a word, though it changes the picture.

use usvg::roxmltree::{Document, Node};

pub(super) fn warnings(document: &Document<'_>) -> Vec<String> {
    // In a switch, a fallback is drawn.
    let is_foreign = |node: Node<'_, '_>| {
        node.has_tag_name("foreignObject") && !node.parent().is_some_and(|parent| parent.has_tag_name("switch"))
    };
    let has_effect = |node: Node<'_, '_>| {
        let sheet = node.text().filter(|_| node.has_tag_name("style"));
        let places = [node.attribute("vector-effect"), node.attribute("style"), sheet];
        places.into_iter().flatten().any(|text| text.contains("non-scaling-stroke"))
    };
    let findings = [
        (document.descendants().any(is_foreign), "foreignObject is not supported, and is left out"),
        (document.descendants().any(has_effect), "vector-effect is not supported, so strokes scale with their paths"),
    ];
    findings.into_iter().filter(|(is_found, _)| *is_found).map(|(_, warning)| warning.into()).collect()
}
