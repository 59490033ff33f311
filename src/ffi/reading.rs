//! The handle that says how to read a file, and the readers that take one.

use std::borrow::Cow;
use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use super::enums::{decode, er_input_format, er_problem, er_role};
use super::instance::er_instance;
use super::pointer::{file_in_memory, file_path, fill, required, text};
use super::status::{Checked, Fault, boundary, er_status};
use crate::format::{self, DecimalMark, ReadOptions};
use crate::model::{Setting, Wording};

/// What a file may leave unsaid. All that is not set is judged from the content, and `read_as` of
/// er_instance_info tells the outcome. The readers take NULL for options with nothing set.
pub struct er_read_options(ReadOptions);

/// Options with nothing set.
#[unsafe(no_mangle)]
pub extern "C" fn er_read_options_new(
    out: Option<&mut MaybeUninit<Box<er_read_options>>>,
) -> er_status {
    boundary(|| fill(out, || Ok(Box::new(er_read_options(read_options())))))
}

/// Frees options.
#[unsafe(no_mangle)]
pub extern "C" fn er_read_options_free(options: Option<Box<er_read_options>>) {
    drop(options);
}

/// The problem that the file holds. A single square table needs it.
#[unsafe(no_mangle)]
pub extern "C" fn er_read_options_set_problem(
    options: Option<&mut er_read_options>,
    problem: MaybeUninit<er_problem>,
) -> er_status {
    change(options, |all| decode(problem).map(|problem| all.problem = problem))
}

/// The entry that means that there is no road. It implies a TSP.
#[unsafe(no_mangle)]
pub extern "C" fn er_read_options_set_missing(
    options: Option<&mut er_read_options>,
    missing: f64,
) -> er_status {
    change(options, |all| {
        let missing = Some(missing).filter(|value| !value.is_nan());
        all.missing = Some(missing.ok_or_else(|| Fault::invalid("`missing` is NaN"))?);
        Ok(())
    })
}

/// How to read the file.
#[unsafe(no_mangle)]
pub extern "C" fn er_read_options_set_format(
    options: Option<&mut er_read_options>,
    format: MaybeUninit<er_input_format>,
) -> er_status {
    change(options, |all| decode(format).map(|format| all.format = format))
}

/// The column of a role: its heading or, if no heading reads so, its number from 1. "" says that no
/// column has the role, and NULL leaves it to be judged. Two coordinates may share a column, whose
/// cells then hold them in the order of these calls.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_read_options_set_column(
    options: Option<&mut er_read_options>,
    role: MaybeUninit<er_role>,
    column: *const c_char,
) -> er_status {
    change(options, |all| {
        // SAFETY: the header's contract.
        let (role, column) = (decode(role)?, unsafe { text(column) });
        all.columns.retain(|(given, _)| *given != role);
        all.columns.extend(column.map(|column| (role, column.to_string_lossy().into_owned())));
        Ok(())
    })
}

/// The mark before the decimals, '.' or ','. The other one may then group thousands. 0 leaves it to
/// be judged.
#[unsafe(no_mangle)]
pub extern "C" fn er_read_options_set_decimal_mark(
    options: Option<&mut er_read_options>,
    mark: c_char,
) -> er_status {
    change(options, |all| {
        all.decimal_mark = match mark.to_ne_bytes() {
            [0] => None,
            [b'.'] => Some(DecimalMark::Point),
            [b','] => Some(DecimalMark::Comma),
            _ => return Err(Fault::invalid("the decimal mark must be '.', ',' or 0")),
        };
        Ok(())
    })
}

/// As er_instance_read(), with options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_instance_read_with(
    path: *const c_char,
    options: Option<&er_read_options>,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    boundary(|| {
        // SAFETY: the header's contract.
        let path = unsafe { file_path(path, "path") }?;
        fill(out, || er_instance::built_in(format::read_instance(path, &resolve(options))?))
    })
}

/// As er_instance_read_memory(), with options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_instance_read_memory_with(
    bytes: *const c_void,
    size: usize,
    name: *const c_char,
    options: Option<&er_read_options>,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    boundary(|| {
        // SAFETY: the header's contract.
        let ((bytes, name), options) =
            (unsafe { file_in_memory(bytes, size, name) }?, resolve(options));
        fill(out, || er_instance::built_in(format::read_instance_from(bytes, &name, &options)?))
    })
}

/// Reads a QAP from two tables: `a` of er_qap_with_sizes_i32() from the first, and `b` from the second.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_read_tables(
    first_path: *const c_char,
    second_path: *const c_char,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { er_qap_read_tables_with(first_path, second_path, None, out) }
}

/// As er_qap_read_tables(), with options that hold for both files.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_read_tables_with(
    first_path: *const c_char,
    second_path: *const c_char,
    options: Option<&er_read_options>,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    boundary(|| {
        // SAFETY: the header's contract.
        let (first, second) = unsafe {
            (file_path(first_path, "first_path")?, file_path(second_path, "second_path")?)
        };
        let options = resolve(options);
        fill(out, || er_instance::built_in(format::read_qap_tables_with(first, second, &options)?))
    })
}

/// Options with nothing set, whose messages name the functions here.
pub(super) fn read_options() -> ReadOptions {
    let wording = Wording(|setting| match setting {
        Setting::Problem(problem) => format!("ER_PROBLEM_{}", problem.name().to_uppercase()),
        Setting::Missing(value) => {
            format!(
                "{value} to er_read_options_set_missing(), or in an array INFINITY or the largest integer"
            )
        }
        Setting::Format(Some(format)) => format!("ER_INPUT_{}", format.name().to_uppercase()),
        Setting::Format(None) => "a format to er_read_options_set_format()".into(),
        Setting::Columns([]) => "columns to er_read_options_set_column()".into(),
        Setting::Columns(columns) => format!("{columns:?} to er_read_options_set_column()"),
        Setting::DecimalMark(mark) => format!("'{mark}' to er_read_options_set_decimal_mark()"),
    });
    ReadOptions { wording, ..ReadOptions::default() }
}

fn change(
    options: Option<&mut er_read_options>,
    change: impl FnOnce(&mut ReadOptions) -> Checked<()>,
) -> er_status {
    boundary(|| change(&mut required(options, "options")?.0))
}

fn resolve(options: Option<&er_read_options>) -> Cow<'_, ReadOptions> {
    options.map_or_else(|| Cow::Owned(read_options()), |options| Cow::Borrowed(&options.0))
}
