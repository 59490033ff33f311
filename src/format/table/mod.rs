//! Tables, as spreadsheets, R and pandas save them.

use super::Loaded;
use super::error::{ReadErrorKind, Result};
use super::text::Text;
use crate::Kind;

pub(super) fn read(text: &Text, _: Option<Kind>) -> Result<Loaded> {
    Err(text.error(text.all(), ReadErrorKind::Unsupported, "tables are not read yet"))
}

pub(super) fn read_pair(first: &Text, _: &Text) -> Result<Loaded> {
    read(first, None)
}
