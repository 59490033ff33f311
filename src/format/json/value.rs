//! A JSON value as a slice of the file: it has a line, keeps every digit and takes no memory.

use std::fmt;

use serde::Deserializer;
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::format::error::{ReadError, ReadErrorKind, Result};
use crate::format::text::Text;
use crate::memory;

/// Sound JSON.
#[derive(Clone, Copy)]
pub(super) struct Value<'a>(&'a str);

impl<'a> Value<'a> {
    /// Not a slice of the file.
    pub(super) const NULL: Self = Self("null");

    /// `body` is a slice of `text`.
    pub(super) fn parse(text: &Text, body: &'a str) -> Result<Self> {
        serde_json::from_str(body).map(|raw: &RawValue| Self(raw.get())).map_err(|error| {
            ReadError::new(ReadErrorKind::Malformed, format_args!("this is no sound JSON: {error}"))
                .on_line(text.line_of(body) + error.line().saturating_sub(1))
        })
    }

    pub(super) fn raw(self) -> &'a str {
        self.0
    }

    pub(super) fn is_array(self) -> bool {
        self.0.starts_with('[')
    }

    pub(super) fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    pub(super) fn is_text(self) -> bool {
        self.0.starts_with('"')
    }

    /// A string without its escapes, and anything else as it is written.
    pub(super) fn to_text(self) -> String {
        let unescaped = self.is_text().then(|| serde_json::from_str(self.0).ok()).flatten();
        unescaped.unwrap_or_else(|| self.0.to_owned())
    }

    pub(super) fn get(self, wanted: &str) -> Option<Self> {
        let is_wanted = |key: Self| key.0.get(1..key.0.len() - 1) == Some(wanted);
        self.find(|key, _| key.is_some_and(is_wanted))
    }

    /// The first item of an array.
    pub(super) fn first(self) -> Option<Self> {
        self.find(|key, _| key.is_none())
    }

    /// The items of an array. Nothing else has any.
    pub(super) fn items(self) -> Result<Vec<Self>> {
        self.gather(|key, item| key.is_none().then_some(item))
    }

    /// The members of an object. Nothing else has any.
    pub(super) fn members(self) -> Result<Vec<(String, Self)>> {
        self.gather(|key, value| Some((key?.to_text(), value)))
    }

    fn find(self, is_wanted: impl Fn(Option<Self>, Self) -> bool) -> Option<Self> {
        let mut found = None;
        self.visit(|key, value| {
            found = is_wanted(key, value).then_some(value);
            found.is_none()
        });
        found
    }

    fn gather<T>(self, pick: impl Fn(Option<Self>, Self) -> Option<T>) -> Result<Vec<T>> {
        let (mut all, mut outcome) = (Vec::new(), Ok(()));
        self.visit(|key, value| {
            outcome = pick(key, value).map_or(Ok(()), |it| memory::push(&mut all, it));
            outcome.is_ok()
        });
        Ok(outcome.map(|()| all)?)
    }

    /// Gives `goes_on` each item, or each member with its key, for as long as it does.
    fn visit(self, mut goes_on: impl FnMut(Option<Self>, Self) -> bool) {
        if self.is_array() || self.is_object() {
            // The value is sound, so the only error is that of stopping early.
            _ = serde_json::Deserializer::from_str(self.0).deserialize_any(Children(&mut goes_on));
        }
    }
}

struct Children<'f, 'a>(&'f mut dyn FnMut(Option<Value<'a>>, Value<'a>) -> bool);

impl<'a> Visitor<'a> for Children<'_, 'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array or an object")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element::<&RawValue>()?
            && self.0(None, Value(item.get()))
        {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(self, mut members: A) -> Result<(), A::Error> {
        while let Some((key, value)) = members.next_entry::<&RawValue, &RawValue>()?
            && self.0(Some(Value(key.get())), Value(value.get()))
        {}
        Ok(())
    }
}
