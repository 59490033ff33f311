//! Instances and solutions from files or memory, and solutions back to them.

use std::ffi::{CString, c_char, c_void};
use std::mem::MaybeUninit;
use std::path::Path;

use super::enums::{decode, er_format, er_problem};
use super::instance::er_instance;
use super::lent::{Lent, c_string};
use super::pointer::{file_in_memory, file_path, fill, order, required};
use super::reading::read_options;
use super::status::er_status::ER_ERROR_IO;
use super::status::{Checked, Fault, boundary, er_status};
use crate::format::{self, Loaded, ReadOptions, Solution, SolutionFormat};
use crate::output::Output;
use crate::problem::{Problem, check_permutation};

/// A solution as read. It owns all that it points to.
#[repr(C)]
pub struct er_solution {
    /// The number of elements.
    pub n: usize,
    /// The permutation, from 0 whatever the file counts from.
    pub permutation: *const usize,
    /// Its objective as evaluated, whatever the file states.
    pub objective: i64,
    /// The same in your own units.
    pub real_objective: f64,
    /// Whether the file held the inverse permutation, as some of QAPLIB's do.
    pub was_inverted: bool,
    /// What the reader found doubtful, such as a stated objective that is wrong.
    pub warnings: *const *const c_char,
    /// The number of warnings.
    pub warning_count: usize,
}

/// Reads an instance: a table, a list of arcs, JSON, or TSPLIB, QAPLIB, LOLIB, DIMACS or PrefLib,
/// gzipped or not. er_instance_read_with() lets you overrule what is guessed.
///
/// With ER_PROBLEM_AUTO, a file that could be of two problems gives ER_ERROR_AMBIGUOUS. The message
/// of a malformed file names the line. Labels and warnings are in er_instance_get_info().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_instance_read(
    path: *const c_char,
    problem: MaybeUninit<er_problem>,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    boundary(|| {
        // SAFETY: the header's contract.
        let path = unsafe { file_path(path, "path") }?;
        let options = ReadOptions { problem: decode(problem)?, ..read_options() };
        fill(out, || er_instance::built_in(format::read_instance(path, &options)?))
    })
}

/// As er_instance_read(), from the bytes of a file. `name` stands for its path and may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_instance_read_memory(
    bytes: *const c_void,
    size: usize,
    name: *const c_char,
    problem: MaybeUninit<er_problem>,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    boundary(|| {
        // SAFETY: the header's contract.
        let (bytes, name) = unsafe { file_in_memory(bytes, size, name) }?;
        let options = ReadOptions { problem: decode(problem)?, ..read_options() };
        fill(out, || er_instance::built_in(format::read_instance_from(bytes, &name, &options)?))
    })
}

/// As er_instance_read() for a TSP, where the entry `missing` means that there is no road. An empty
/// cell, `inf`, `NA` and `null` always do.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_route_read(
    path: *const c_char,
    missing: f64,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    boundary(|| {
        // SAFETY: the header's contract.
        let path = unsafe { file_path(path, "path") }?;
        let options = ReadOptions { missing: Some(missing), ..read_options() };
        fill(out, || er_instance::built_in(format::read_instance(path, &options)?))
    })
}

/// Reads a solution of a LOP, TSP or QAP, in any er_format.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_solution_read(
    instance: Option<&er_instance>,
    path: *const c_char,
    out: Option<&mut MaybeUninit<*mut er_solution>>,
) -> er_status {
    boundary(|| {
        let loaded = required(instance, "instance")?.loaded()?;
        // SAFETY: the header's contract.
        let path = unsafe { file_path(path, "path") }?;
        fill(out, || lend(format::read_solution(path, loaded)?, loaded))
    })
}

/// As er_solution_read(), from the bytes of a file. `name` stands for its path and may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_solution_read_memory(
    instance: Option<&er_instance>,
    bytes: *const c_void,
    size: usize,
    name: *const c_char,
    out: Option<&mut MaybeUninit<*mut er_solution>>,
) -> er_status {
    boundary(|| {
        let loaded = required(instance, "instance")?.loaded()?;
        // SAFETY: the header's contract.
        let (bytes, name) = unsafe { file_in_memory(bytes, size, name) }?;
        fill(out, || lend(format::read_solution_from(bytes, &name, loaded)?, loaded))
    })
}

/// Frees a solution.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_solution_free(solution: *mut er_solution) {
    // SAFETY: only `lend` makes one.
    unsafe { Lent::free(solution) }
}

/// Writes a solution of a LOP, TSP or QAP. An existing file keeps its owner, mode and links, and
/// does not change before the whole text exists. A pipe, a device, a descriptor such as /dev/fd/3,
/// and the file of stdout or stderr are written through: flush your own buffer for them first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_solution_write(
    instance: Option<&er_instance>,
    permutation: *const usize,
    n: usize,
    format: MaybeUninit<er_format>,
    path: *const c_char,
) -> er_status {
    boundary(|| {
        // SAFETY: the header's contract.
        let path = unsafe { file_path(path, "path") }?;
        // SAFETY: the header's contract.
        let text = unsafe { render(instance, permutation, n, format, path) }?;
        Output::check(path).and_then(|to| to.write(|out| out.write_all(&text))).map_err(|error| {
            Fault::new(ER_ERROR_IO, format_args!("cannot write {}: {error}", path.display()))
        })
    })
}

/// What er_solution_write() would write, as a string for er_string_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_solution_write_string(
    instance: Option<&er_instance>,
    permutation: *const usize,
    n: usize,
    format: MaybeUninit<er_format>,
    out: Option<&mut MaybeUninit<*mut c_char>>,
) -> er_status {
    boundary(|| {
        // SAFETY: the header's contract.
        let text = unsafe { render(instance, permutation, n, format, Path::new("")) }?;
        fill(out, || Ok(c_string(&text).into_raw()))
    })
}

/// Frees a string from er_solution_write_string(). Its length must not have been changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_string_free(string: *mut c_char) {
    if !string.is_null() {
        // SAFETY: it came from `CString::into_raw`.
        drop(unsafe { CString::from_raw(string) });
    }
}

fn lend(solution: Solution, loaded: &Loaded) -> Checked<*mut er_solution> {
    let lent = Lent::new(|store| {
        Ok(er_solution {
            n: solution.permutation.len(),
            permutation: store.array(solution.permutation),
            objective: solution.objective,
            real_objective: loaded.instance.scale().to_real(solution.objective),
            was_inverted: solution.inverted,
            warnings: store.texts(&solution.warnings)?,
            warning_count: solution.warnings.len(),
        })
    });
    Ok(lent?.into_raw())
}

/// The bytes of a solution file.
///
/// # Safety
/// As for [`order`].
unsafe fn render(
    instance: Option<&er_instance>,
    permutation: *const usize,
    n: usize,
    format: MaybeUninit<er_format>,
    path: &Path,
) -> Checked<Vec<u8>> {
    let loaded = required(instance, "instance")?.loaded()?;
    // SAFETY: the caller's promise.
    let permutation = unsafe { order(permutation, n, loaded.instance.size()) }?;
    check_permutation(permutation, n)?;
    let format = decode(format)?.unwrap_or_else(|| SolutionFormat::for_path(path, loaded));
    let mut bytes = Vec::new();
    format::write_solution(&mut bytes, format, loaded, permutation).map_err(Fault::invalid)?;
    Ok(bytes)
}
