//! Custom properties, and `var()`.

use super::syntax::{Declaration, MAX_NESTING, call, find};
use foldhash::HashMap;
use std::rc::Rc;

/// A value that would be longer than this is invalid. Each property can double another.
pub(super) const MAX_VALUE_BYTES: usize = 1 << 16;

/// The custom properties of an element.
#[derive(Default)]
pub(super) struct Variables {
    /// Those that it declares. An invalid one has no value, and hides the inherited one all the same.
    own: HashMap<String, Option<String>>,
    inherited: Option<Rc<Self>>,
}

/// Replaces each `var()`. `None` if one has neither a value nor a fallback.
fn substitute(mut text: &str, depth: u32, look_up: &mut dyn FnMut(&str, u32) -> Option<String>) -> Option<String> {
    let mut result = String::new();
    while let Some(at) = find(text, "var(") {
        let (inside, rest) = call(&text[at..], "var").filter(|_| depth < MAX_NESTING)?;
        let (name, fallback) = inside.split_once(',').map_or((inside, None), |(name, rest)| (name, Some(rest.trim())));
        let value = look_up(name.trim(), depth + 1).or_else(|| substitute(fallback?, depth + 1, look_up))?;
        result.extend([&text[..at], &value]);
        text = Some(rest).filter(|_| result.len() <= MAX_VALUE_BYTES)?;
    }
    Some(result + text)
}

impl Variables {
    /// Those of an element that has these declarations, the strongest last.
    pub fn within(self: &Rc<Self>, declarations: &[Declaration<'_>]) -> Rc<Self> {
        let custom = declarations.iter().filter(|declaration| declaration.name.starts_with("--"));
        let declared: HashMap<&str, &str> = custom.clone().map(|it| (it.name, it.value)).collect();
        if declared.is_empty() {
            return self.clone();
        }
        let mut variables = Self { own: HashMap::default(), inherited: Some(self.clone()) };
        custom.for_each(|declaration| _ = variables.define(declaration.name, &declared, 0));
        variables.into()
    }

    fn define(&mut self, name: &str, declared: &HashMap<&str, &str>, depth: u32) -> Option<String> {
        let is_open = |text: &&&str| !self.own.contains_key(name) && !matches!(**text, "inherit" | "unset");
        if let Some(&text) = declared.get(name).filter(is_open) {
            // A property that comes back to itself finds no value.
            self.own.insert(name.into(), None);
            let value = substitute(text, depth, &mut |name, depth| self.define(name, declared, depth));
            self.own.insert(name.into(), value.filter(|value| value != "initial"));
        }
        self.get(name)
    }

    fn get(&self, name: &str) -> Option<String> {
        std::iter::successors(Some(self), |it| it.inherited.as_deref()).find_map(|it| it.own.get(name))?.clone()
    }

    pub fn substitute(&self, text: &str) -> Option<String> {
        substitute(text, 0, &mut |name, _| self.get(name))
    }
}

#[cfg(test)]
mod tests {
    use super::super::syntax::declarations;
    use super::*;

    #[test]
    fn properties_inherit_refer_forwards_and_neither_loop_nor_explode() {
        let within = |outer: &Rc<Variables>, block: &str| outer.within(&Vec::from_iter(declarations(block)));
        let doubling = String::from_iter((1..30).map(|n| format!("--d{n}: var(--d{0}) var(--d{0});", n - 1)));
        let outer = within(&Rc::default(), &format!("--a: 1; --hidden: 2; --d0: x; {doubling}"));
        let inner = within(&outer, "--b: var(--c) var(--a); --c: 3; --hidden: var(--hidden); --a: inherit");
        let found = |text: &str| inner.substitute(text);
        assert_eq!(found("f(var( --b ), var(--none, var(--c, 9)))").as_deref(), Some("f(3 1, 3)"));
        assert_eq!([found("var(--hidden)"), found("var(--d29)"), found("var(--a")], [None, None, None]);
    }
}
