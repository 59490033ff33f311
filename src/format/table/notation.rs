//! Numbers as spreadsheets show them: `1234.5`, `1,234.5`, `1.234,5`, `1 234,5` or `1'234.5`.

use crate::format::error::{Quoted, ReadErrorKind, Result};
use crate::format::number::{Flaw, Number};
use crate::format::text::Text;

/// No number with marks in it is longer, so that one can be rewritten on the stack.
const MAX_LENGTH: usize = 64;

/// The decimal mark of a file. The other mark may group thousands.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::format) enum Notation {
    Point,
    Comma,
}

impl Notation {
    /// The notation that `cells` show. `1,234` and `1.234` show none.
    pub(in crate::format) fn of<'a>(
        text: &Text,
        delimiter: u8,
        cells: impl Iterator<Item = &'a str>,
    ) -> Result<Self> {
        let (mut point, mut comma, mut open_point, mut open_comma) = (None, None, None, None);
        for cell in cells.filter(|cell| cell.bytes().any(|byte| byte == b'.' || byte == b',')) {
            let fits = match plain_fraction(cell) {
                Some(&[mark, ref digits @ ..]) if digits.len() != 3 => (mark == b'.', mark == b','),
                _ => (Self::Point.fits(cell), Self::Comma.fits(cell)),
            };
            let witness = match fits {
                (true, false) => &mut point,
                (false, true) => &mut comma,
                (true, true) if cell.contains('.') => &mut open_point,
                (true, true) => &mut open_comma,
                (false, false) => continue,
            };
            witness.get_or_insert(cell);
        }
        // Spreadsheets use semicolons where the comma is the decimal mark.
        let (usual, doubtful) = match delimiter {
            b';' => (Self::Comma, open_point),
            _ => (Self::Point, open_comma),
        };
        let (cell, message) = match (point, comma, doubtful) {
            (Some(_), None, _) => return Ok(Self::Point),
            (None, Some(_), _) => return Ok(Self::Comma),
            (None, None, None) => return Ok(usual),
            (Some(point), Some(comma), _) => {
                let (point, line) = (Quoted(point), text.line_of(point));
                let other = format!("{point} on line {line} has a decimal point");
                (comma, format!("has a decimal comma, but {other}: use one of the two throughout"))
            }
            (None, None, Some(cell)) => {
                let (whole, fraction) = (cell.replace(['.', ','], ""), format!("{cell}0"));
                let fix = "save the numbers without thousands separators, or with a fourth decimal";
                (cell, format!("could mean {whole} or {fraction}: {fix}"))
            }
        };
        let message = format!("{} {message}", Quoted(cell));
        Err(text.error(cell, ReadErrorKind::Ambiguous, message))
    }

    #[inline]
    pub(in crate::format) fn parse(self, cell: &str) -> Result<Number, Flaw> {
        if self == Self::Comma
            && let Some(fraction @ [b',', ..]) = plain_fraction(cell)
        {
            let plain = &mut [0; MAX_LENGTH][..cell.len()];
            plain.copy_from_slice(cell.as_bytes());
            plain[cell.len() - fraction.len()] = b'.';
            return parse_bytes(plain);
        }
        match Number::parse(cell) {
            Err(Flaw::NotNumeric) => self.parse_marked(cell),
            _ if self == Self::Comma && cell.contains('.') => self.parse_marked(cell),
            plain => plain,
        }
    }

    fn fits(self, cell: &str) -> bool {
        self.parse(cell) != Err(Flaw::NotNumeric)
    }

    fn parse_marked(self, cell: &str) -> Result<Number, Flaw> {
        let (decimal, group) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let is_group = |c: char| c == group || " '’\u{a0}\u{202f}\u{2009}".contains(c);
        let (whole, fraction) = cell.split_once(decimal).unwrap_or((cell, ""));
        let mut groups = whole.trim_start_matches(['+', '-', '−']).split(is_group).peekable();
        let lead = groups.next().unwrap_or_default();
        let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let is_sound = groups.peek().is_none()
            || (1..=3).contains(&lead.len())
                && !lead.starts_with('0')
                && groups.all(|group| group.len() == 3 && is_digits(group));
        if !is_sound || !is_digits(lead) || fraction.contains(is_group) || cell.len() > MAX_LENGTH {
            return Err(Flaw::NotNumeric);
        }
        let (mut plain, mut length) = ([0; MAX_LENGTH], 0);
        for c in cell.chars().filter(|&c| !is_group(c)) {
            length += if c == decimal { '.' } else { c }.encode_utf8(&mut plain[length..]).len();
        }
        parse_bytes(&plain[..length])
    }
}

/// Whether `cell` is meant as a number in either notation.
#[inline]
pub(in crate::format) fn looks_numeric(cell: &str) -> bool {
    plain_fraction(cell).is_some() || Notation::Point.fits(cell) || Notation::Comma.fits(cell)
}

/// What follows the whole part of a number like `-12`, `1.5` or `1,5`: nothing, or a mark and digits.
/// Nearly all cells are such, and every pass over a table asks.
#[inline]
fn plain_fraction(cell: &str) -> Option<&[u8]> {
    let size = cell.strip_prefix('-').unwrap_or(cell).as_bytes();
    let (whole, fraction) =
        size.split_at(size.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let is_plain = match fraction {
        [] => true,
        [mark, digits @ ..] => b".,".contains(mark) && digits.iter().all(u8::is_ascii_digit),
    };
    (is_plain && !whole.is_empty() && cell.len() <= MAX_LENGTH).then_some(fraction)
}

fn parse_bytes(plain: &[u8]) -> Result<Number, Flaw> {
    std::str::from_utf8(plain).map_or(Err(Flaw::NotNumeric), Number::parse)
}
