//! Numbers as spreadsheets show them: `1234.5`, `1,234.5`, `1.234,5`, `1 234,5` or `1'234.5`.

use crate::format::error::{ReadErrorKind, Result};
use crate::format::number::Flaw;
use crate::format::text::Text;
use crate::model::Number;
use crate::model::options::ReadOptions;
use crate::model::phrases::Quoted;
use crate::model::settings::{DecimalMark, Setting};

/// No number with marks in it is longer, so that one can be rewritten on the stack.
const MAX_LENGTH: usize = 64;

/// What the numbers of a table show of its decimal mark: the first cell of each kind.
#[derive(Default)]
pub(in crate::format) struct Witnesses<'a> {
    /// Numbers that fit only the point, and only the comma.
    point: Option<&'a str>,
    comma: Option<&'a str>,
    /// Numbers such as `1.234` and `1,234`, which fit both.
    open_point: Option<&'a str>,
    open_comma: Option<&'a str>,
    /// A number such as `870`, beside which those look like thousands.
    hundreds: Option<&'a str>,
}

impl<'a> Witnesses<'a> {
    pub(in crate::format) fn among(cells: impl Iterator<Item = &'a str>) -> Self {
        let mut found = Self::default();
        for cell in cells {
            let fits = match plain_fraction(cell) {
                Some([]) if (2..=3).contains(&cell.len()) => {
                    found.hundreds.get_or_insert(cell);
                    continue;
                }
                Some([]) => continue,
                Some(&[mark, ref digits @ ..]) if digits.len() != 3 => (mark == b'.', mark == b','),
                _ if !cell.contains(['.', ',']) => continue,
                _ => (DecimalMark::Point.fits(cell), DecimalMark::Comma.fits(cell)),
            };
            let witness = match fits {
                (true, false) => &mut found.point,
                (false, true) => &mut found.comma,
                (true, true) if cell.contains('.') => &mut found.open_point,
                (true, true) => &mut found.open_comma,
                (false, false) => continue,
            };
            witness.get_or_insert(cell);
        }
        found
    }

    /// For numbers that never reach a thousand, such as degrees.
    pub(super) fn without_thousands(self) -> Self {
        let (point, comma) = (self.point.or(self.open_point), self.comma.or(self.open_comma));
        Self { point, comma, ..Self::default() }
    }

    /// The decimal mark, unless no number has a mark, and a warning if it is in doubt.
    pub(super) fn verdict(
        &self,
        text: &Text,
        delimiter: u8,
        options: &ReadOptions,
    ) -> Result<(Option<DecimalMark>, Option<String>)> {
        // Spreadsheets use semicolons where the comma is the decimal mark.
        let (usual, other, likely, unlikely) = match delimiter {
            b';' => (DecimalMark::Comma, DecimalMark::Point, self.open_comma, self.open_point),
            _ => (DecimalMark::Point, DecimalMark::Comma, self.open_point, self.open_comma),
        };
        let [keep, other] = [usual, other].map(|mark| options.spell(Setting::DecimalMark(mark)));
        let whole = |cell: &str| cell.replace(['.', ','], "");
        let (cell, message) = match (self.point, self.comma, unlikely) {
            (Some(_), None, _) => return Ok((Some(DecimalMark::Point), None)),
            (None, Some(_), _) => return Ok((Some(DecimalMark::Comma), None)),
            (None, None, None) => {
                let doubt = likely.zip(self.hundreds).map(|(cell, small)| {
                    format!(
                        "{} was read with decimals, beside {}: if it means {}, give {other} \
                         (or else {keep})",
                        Quoted(cell),
                        Quoted(small),
                        whole(cell)
                    )
                });
                return Ok((likely.map(|_| usual), doubt));
            }
            (Some(point), Some(comma), _) => {
                let (point, line) = (Quoted(point), text.line_of(point));
                let other = format!("{point} on line {line} has a decimal point");
                (comma, format!("has a decimal comma, but {other}: use one of the two throughout"))
            }
            (None, None, Some(cell)) => {
                let fix = format!("give {keep} or {other} to say which");
                (cell, format!("could mean {} or {cell}0: {fix}", whole(cell)))
            }
        };
        let message = format!("{} {message}", Quoted(cell));
        Err(text.error(cell, ReadErrorKind::Ambiguous, message))
    }
}

impl DecimalMark {
    pub(in crate::format) fn describe(self) -> String {
        format!("decimal {}", if self == Self::Point { "point" } else { "comma" })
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
        // Crosstables count a draw as half a point.
        if let Some(whole) = cell.strip_suffix('½').map(str::trim_end) {
            let whole = if whole.is_empty() { Ok(0) } else { whole.parse::<u32>() };
            return whole.map(|it| Number::Real(f64::from(it) + 0.5)).or(Err(Flaw::NotNumeric));
        }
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
    plain_fraction(cell).is_some() || DecimalMark::Point.fits(cell) || DecimalMark::Comma.fits(cell)
}

/// The two numbers of a cell such as `62.6, 8.5`, `(3; 4)` or `POINT (8.5 62.6)`.
pub(super) fn pair(cell: &str) -> Option<[&str; 2]> {
    let inside = cell.split_once(['(', '[']).map_or(cell, |(_, inside)| inside);
    let inside = inside.trim_end_matches([')', ']']).trim();
    [";", ", ", " ", ","].into_iter().find_map(|gap| {
        let both = <[_; 2]>::from(inside.split_once(gap)?).map(str::trim);
        both.iter().all(|part| looks_numeric(part)).then_some(both)
    })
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
