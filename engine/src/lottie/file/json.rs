//! Parses JSON, and reads its values with errors that say where they are.

use crate::error::{Error, Result};
use serde_json::Value;
use std::borrow::Cow;
use std::fmt::Display;

/// A parsed value takes about a hundred bytes, however short its text is.
const MAX_VALUES: usize = 8_000_000;
/// This is serde_json's limit.
const MAX_DEPTH: u64 = 128;

/// The text as UTF-8 without a byte order mark. Editors on Windows save JSON with one, and some as UTF-16.
fn utf8(bytes: &[u8]) -> Cow<'_, str> {
    let utf16 = |units: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&units.as_chunks().0.iter().copied().map(unit).collect::<Vec<u16>>()).into()
    };
    match bytes {
        [0xff, 0xfe, units @ ..] => utf16(units, u16::from_le_bytes),
        [0xfe, 0xff, units @ ..] => utf16(units, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, text @ ..] | text => String::from_utf8_lossy(text),
    }
}

pub(super) fn parse(bytes: &[u8]) -> Result<Value> {
    if bytes.iter().filter(|byte| matches!(byte, b',' | b'[' | b'{')).count() > MAX_VALUES {
        return Err(Error::limit("the JSON", "values", MAX_VALUES as u64));
    }
    // Some tools write the zero that ends a C string.
    serde_json::from_str(utf8(bytes).trim_end_matches('\0')).map_err(|error| {
        if error.to_string().starts_with("recursion limit") {
            Error::limit(format!("line {} column {}", error.line(), error.column()), "JSON nesting", MAX_DEPTH)
        } else {
            Error::Decode(format!("it is not JSON: {error}"))
        }
    })
}

/// The steps from `from` to `target`, such as `.layers[2].ks`.
fn steps_to(from: &Value, target: &Value) -> Option<String> {
    match from {
        _ if std::ptr::eq(from, target) => Some(String::new()),
        Value::Array(items) => {
            items.iter().enumerate().find_map(|(index, item)| Some(format!("[{index}]{}", steps_to(item, target)?)))
        }
        Value::Object(fields) => {
            fields.iter().find_map(|(key, field)| Some(format!(".{key}{}", steps_to(field, target)?)))
        }
        _ => None,
    }
}

/// A value within a file. Its place is searched for only when there is an error to report.
#[derive(Clone, Copy)]
pub(in crate::lottie) struct Node<'a> {
    pub value: &'a Value,
    root: &'a Value,
}

impl<'a> Node<'a> {
    pub fn root(root: &'a Value) -> Self {
        Self { value: root, root }
    }

    fn place(self) -> String {
        format!("${}", steps_to(self.root, self.value).unwrap_or_default())
    }

    pub fn error(self, cause: impl Display) -> Error {
        Error::Decode(format!("at {}: {cause}", self.place()))
    }

    pub fn over_limit(self, name: &'static str, limit: usize) -> Error {
        Error::limit(self.place(), name, limit as u64)
    }

    fn expected(self, wanted: &str) -> Error {
        let found = match self.value {
            Value::Null => "null",
            Value::Bool(_) => "true or false",
            Value::Number(_) => "a number",
            Value::String(_) => "a string",
            Value::Array(_) => "a list",
            Value::Object(_) => "an object",
        };
        self.error(format_args!("expected {wanted}, and found {found}"))
    }

    pub fn object(self) -> Result<Self> {
        if self.value.is_object() { Ok(self) } else { Err(self.expected("an object")) }
    }

    /// A field that is null counts as missing.
    pub fn get(self, key: &str) -> Option<Self> {
        self.value.get(key).filter(|value| !value.is_null()).map(|value| Self { value, ..self })
    }

    pub fn require(self, key: &str) -> Result<Self> {
        self.object()?.get(key).ok_or_else(|| self.error(format_args!("\"{key}\" is missing")))
    }

    pub fn items(self) -> Result<Vec<Self>> {
        let items = self.value.as_array().ok_or_else(|| self.expected("a list"))?;
        Ok(items.iter().map(|value| Self { value, ..self }).collect())
    }

    /// The objects in a field that holds a list of them, or is missing.
    pub fn objects(self, key: &str) -> Result<Vec<Self>> {
        self.get(key).map_or(Ok(Vec::new()), Self::items)?.into_iter().map(Self::object).collect()
    }

    /// The first item of a list, or else the value itself. Exporters differ in whether they wrap single values.
    pub fn unwrapped(self) -> Self {
        self.value.get(0).map_or(self, |value| Self { value, ..self })
    }

    pub fn number(self) -> Result<f64> {
        let number = match self.unwrapped().value {
            Value::Number(number) => number.as_f64(),
            Value::Bool(is_true) => Some(f64::from(*is_true)),
            Value::String(text) => text.parse().ok().filter(|number: &f64| number.is_finite()),
            _ => None,
        };
        number.ok_or_else(|| self.expected("a number"))
    }

    /// A list of numbers, or a single one. Null is what exporters make of NaN, and reads as 0.
    pub fn numbers(self) -> Result<Vec<f64>> {
        let items = if self.value.is_array() { self.items()? } else { vec![self] };
        items.into_iter().map(|item| if item.value.is_null() { Ok(0.0) } else { item.number() }).collect()
    }

    /// Whether it is a list with a null in it, or holds such a list.
    pub fn has_null(self) -> bool {
        let holds = |value: &'a Value| Self { value, ..self }.has_null();
        match self.value {
            Value::Array(items) => items.iter().any(|item| item.is_null() || holds(item)),
            Value::Object(fields) => fields.values().any(holds),
            _ => false,
        }
    }

    pub fn point(self) -> Result<[f64; 2]> {
        self.numbers()?.first_chunk().copied().ok_or_else(|| self.error("expected two numbers"))
    }

    pub fn number_or(self, key: &str, default: f64) -> Result<f64> {
        self.get(key).map_or(Ok(default), Self::number)
    }

    /// A time in frames. Exporters write frame 30 as 30.0000012 at some rates, and single precision mends most of those.
    pub fn time_or(self, key: &str, default: f64) -> Result<f64> {
        Ok(f64::from(self.number_or(key, default)? as f32).clamp(f32::MIN.into(), f32::MAX.into()))
    }

    /// A number that chooses one of several meanings.
    pub fn code_or(self, key: &str, default: i64) -> Result<i64> {
        Ok(self.number_or(key, default as f64)? as i64)
    }

    pub fn flag(self, key: &str) -> Result<bool> {
        Ok(self.number_or(key, 0.0)? != 0.0)
    }

    pub fn string(self) -> Result<&'a str> {
        self.value.as_str().ok_or_else(|| self.expected("a string"))
    }

    /// A name, which some exporters write as a number. It is empty if it is missing.
    pub fn name(self, key: &str) -> Cow<'a, str> {
        match self.value.get(key) {
            Some(Value::String(name)) => name.into(),
            Some(Value::Number(number)) => number.to_string().into(),
            _ => "".into(),
        }
    }
}
