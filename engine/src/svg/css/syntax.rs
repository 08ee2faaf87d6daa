//! Takes CSS text apart, minding its strings and brackets.

/// The deepest that functions, at-rules and references to custom properties nest.
pub(super) const MAX_NESTING: u32 = 32;

/// The bytes that are in no string and no brackets, with their places. The outermost brackets themselves are among them.
pub(super) fn outermost(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let (mut depth, mut quote, mut is_escaped) = (0_usize, None, false);
    text.bytes().enumerate().filter(move |&(_, byte)| {
        let (before, is_plain) = (depth, quote.is_none() && !is_escaped);
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = true,
            _ if quote.is_some() => quote = quote.filter(|&quote| quote != byte),
            b'"' | b'\'' => quote = Some(byte),
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_plain && depth.min(before) == 0
    })
}

/// The trimmed parts between the outermost separators. Empty ones are left out.
pub(super) fn split(text: &str, is_separator: impl Fn(u8) -> bool) -> impl Iterator<Item = &str> {
    let (ends, mut start) = (outermost(text).filter(move |&(_, byte)| is_separator(byte)).map(|(at, _)| at), 0);
    let parts = ends.chain([text.len()]).map(move |end| text[std::mem::replace(&mut start, end + 1)..end].trim());
    parts.filter(|part| !part.is_empty())
}

pub(super) fn arguments(text: &str) -> Vec<&str> {
    split(text, |byte| byte == b',').collect()
}

pub(super) fn words(text: &str) -> Vec<&str> {
    split(text, |byte| byte.is_ascii_whitespace()).collect()
}

/// If `text` starts with a call of the function `name`: what is between its brackets, and what follows them.
pub(super) fn call<'a>(text: &'a str, name: &str) -> Option<(&'a str, &'a str)> {
    let (_, rest) = text.split_at_checked(name.len()).filter(|(start, _)| start.eq_ignore_ascii_case(name))?;
    let mut brackets = outermost(rest);
    let (end, _) = brackets.next().filter(|&first| first == (0, b'(')).and(brackets.next())?;
    Some((&rest[1..end], &rest[end + 1..]))
}

/// The arguments, if all of `text` is one call of the function `name`.
pub(super) fn only_call<'a>(text: &'a str, name: &str) -> Option<Vec<&'a str>> {
    call(text, name).filter(|(_, rest)| rest.is_empty()).map(|(inside, _)| arguments(inside))
}

/// Where `word` first is, in any case.
pub(super) fn find(text: &str, word: &str) -> Option<usize> {
    text.as_bytes().windows(word.len()).position(|part| part.eq_ignore_ascii_case(word.as_bytes()))
}

pub(super) fn without_comments(mut text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    while let Some(at) = text.find(['/', '"', '\'']) {
        let (mark, after) = text[at..].split_at(1);
        if mark == "/" && after.starts_with('*') {
            kept.extend([&text[..at], " "]);
            text = after[1..].split_once("*/").map_or("", |(_, rest)| rest);
        } else {
            let end = at + 1 + after.find(mark).filter(|_| mark != "/").map_or(0, |close| close + 1);
            kept.push_str(&text[..end]);
            text = &text[end..];
        }
    }
    kept + text
}

#[derive(Clone, Copy)]
pub(super) struct Declaration<'a> {
    pub name: &'a str,
    pub value: &'a str,
    pub is_important: bool,
}

pub(super) fn declarations(block: &str) -> impl Iterator<Item = Declaration<'_>> {
    split(block, |byte| byte == b';').filter_map(|text| {
        let (name, value) = text.split_once(':')?;
        let important = value.rsplit_once('!').filter(|(_, mark)| mark.trim().eq_ignore_ascii_case("important"));
        let value = important.map_or(value, |(value, _)| value).trim();
        Some(Declaration { name: name.trim(), value, is_important: important.is_some() })
    })
}

/// What comes before each block of a style sheet, and what is in it.
pub(super) fn blocks(sheet: &str) -> impl Iterator<Item = (&str, &str)> {
    let (mut start, mut opening) = (0, None);
    // The end of the text closes a block that is still open.
    outermost(sheet).chain([(sheet.len(), b'}')]).filter_map(move |(at, byte)| {
        match byte {
            b'{' => opening = Some(at),
            b';' => start = at + 1,
            b'}' => {
                let start = std::mem::replace(&mut start, at + 1);
                return opening
                    .take()
                    .map(|opening| (sheet[start.min(opening)..opening].trim(), &sheet[opening + 1..at]));
            }
            _ => {}
        }
        None
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separators_in_strings_and_brackets_do_not_count() {
        assert_eq!(arguments("a(1, (2,3)), 'x,)' ,, \"\\\",\", é"), ["a(1, (2,3))", "'x,)'", "\"\\\",\"", "é"]);
        assert_eq!(call("VAR(--a, f(b)) c", "var"), Some(("--a, f(b)", " c")));
        assert_eq!([call("var(--a", "var"), call("va", "var"), call("variant()", "var")], [None; 3]);
        assert_eq!(without_comments("a/* ' */b '/*' c/d /* open"), "a b '/*' c/d  ");
    }

    #[test]
    fn a_sheet_has_blocks_whatever_is_between_and_within_them() {
        let sheet = "@import 'a{'; a { b: url(c;d) } @media e { f { g: h } } } i { j: k";
        let expected = [("a", " b: url(c;d) "), ("@media e", " f { g: h } "), ("i", " j: k")];
        assert_eq!(Vec::from_iter(blocks(sheet)), expected);
    }
}
