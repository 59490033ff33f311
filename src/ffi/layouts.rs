//! QAPs, also with tables of different sizes, pins, linear costs or the other sense.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::arrays::{Entry, create, matrix, table};
use super::enums::{decode, er_sense};
use super::instance::er_instance;
use super::pointer::{array, file_path, fill, required};
use super::status::{Checked, boundary, er_status};
use crate::error::Error;
use crate::format;
use crate::memory;
use crate::model::Model;
use crate::problem::Kind;

/// Row `position` of a QAP's first matrix gets row `element` of its second.
#[repr(C)]
pub struct er_pin {
    /// A row of the first matrix.
    pub position: usize,
    /// A row of the second.
    pub element: usize,
}

/// A QAP from its two n x n matrices, for n up to 10,000. `a` is indexed by position and `b` by
/// element, as in a QAPLIB file. They may be asymmetric, and their diagonals count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_from_i32(
    n: usize,
    a: *const i32,
    b: *const i32,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { er_qap_with_sizes_i32(n, a, n, b, out) }
}

/// As er_qap_from_i32(), from 64-bit entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_from_i64(
    n: usize,
    a: *const i64,
    b: *const i64,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { er_qap_with_sizes_i64(n, a, n, b, out) }
}

/// As er_qap_from_i32(), from real entries, which are scaled: see er_instance_info.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_from_f64(
    n: usize,
    a: *const f64,
    b: *const f64,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { er_qap_with_sizes_f64(n, a, n, b, out) }
}

/// A QAP from two square matrices of any sizes.
///
/// n is the larger size, and the smaller matrix gets empty rows and columns at its end. So with a
/// smaller `a`, a permutation begins with what each of its rows gets. The swap of two empty rows
/// gains 0, and is never listed or evaluated. Distances that fill one triangle of `b` hold both ways,
/// as in a file: see the warnings of er_instance_info.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_with_sizes_i32(
    a_size: usize,
    a: *const i32,
    b_size: usize,
    b: *const i32,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    // SAFETY: the header's contract.
    create(out, || unsafe { qap([a_size, b_size], a, b) })
}

/// As er_qap_with_sizes_i32(), from 64-bit entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_with_sizes_i64(
    a_size: usize,
    a: *const i64,
    b_size: usize,
    b: *const i64,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    // SAFETY: the header's contract.
    create(out, || unsafe { qap([a_size, b_size], a, b) })
}

/// As er_qap_with_sizes_i32(), from real entries, which are scaled: see er_instance_info.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_with_sizes_f64(
    a_size: usize,
    a: *const f64,
    b_size: usize,
    b: *const f64,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    // SAFETY: the header's contract.
    create(out, || unsafe { qap([a_size, b_size], a, b) })
}

/// A new instance like the QAP `instance`, with these pins in place of any that it has.
///
/// A permutation that breaks a pin, or a swap of a pinned position, gives ER_ERROR_CONSTRAINT, and so
/// do two pins that conflict. A new state has the other elements in ascending order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_with_pins(
    instance: Option<&er_instance>,
    pins: *const er_pin,
    count: usize,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    derive(instance, out, |model| {
        // SAFETY: the header's contract.
        let pins = unsafe { array(pins, count, "pins") }?;
        let pins = memory::collected(pins.iter().map(|it| (it.position, it.element)))?;
        model.instance = model.as_qap()?.with_pins(&pins)?.into();
        Ok(())
    })
}

/// Likewise with another sense. Graph matching maximizes.
#[unsafe(no_mangle)]
pub extern "C" fn er_qap_with_sense(
    instance: Option<&er_instance>,
    sense: MaybeUninit<er_sense>,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    derive(instance, out, |model| Ok(model.set_sense(decode(sense)?)?))
}

/// Likewise with a linear term: giving row i of the first matrix row p of the second adds
/// `costs[i * b_size + p]`, in your own units. `length` must be a_size * b_size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_with_linear_i32(
    instance: Option<&er_instance>,
    costs: *const i32,
    length: usize,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    // SAFETY: the header's contract.
    derive(instance, out, |model| unsafe { set_linear(model, costs, length) })
}

/// As er_qap_with_linear_i32(), from 64-bit costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_with_linear_i64(
    instance: Option<&er_instance>,
    costs: *const i64,
    length: usize,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    // SAFETY: the header's contract.
    derive(instance, out, |model| unsafe { set_linear(model, costs, length) })
}

/// As er_qap_with_linear_i32(), from real costs. The new instance may have another scale.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_with_linear_f64(
    instance: Option<&er_instance>,
    costs: *const f64,
    length: usize,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    // SAFETY: the header's contract.
    derive(instance, out, |model| unsafe { set_linear(model, costs, length) })
}

/// As er_qap_with_linear_f64(), from a table in a file. Labels are matched, where both have any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_read_linear(
    instance: Option<&er_instance>,
    path: *const c_char,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    boundary(|| {
        // SAFETY: the header's contract.
        let path = unsafe { file_path(path, "path") }?;
        let loaded = required(instance, "instance")?.loaded().map_err(|_| Error::NotQap)?;
        loaded.as_qap()?;
        fill(out, || er_instance::built_in(format::read_linear(path, loaded)?))
    })
}

/// Makes a new instance of `instance`, with the same labels.
fn derive(
    instance: Option<&er_instance>,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
    change: impl FnOnce(&mut Model) -> Checked,
) -> er_status {
    er_instance::derive(instance, out, Error::NotQap, change)
}

/// # Safety
/// As for [`matrix`].
unsafe fn qap<T: Entry>(sizes: [usize; 2], a: *const T, b: *const T) -> Checked<Model> {
    // SAFETY: the caller's promise.
    let (a, b) =
        unsafe { (matrix(a, sizes[0], Kind::Qap, "a")?, matrix(b, sizes[1], Kind::Qap, "b")?) };
    Ok(Model::qap(a, b)?)
}

/// # Safety
/// As for [`array`]. The length is checked before the costs are touched.
unsafe fn set_linear(model: &mut Model, costs: *const impl Entry, length: usize) -> Checked {
    let sizes = model.as_qap()?.sizes();
    Error::check_length("the linear costs", length, sizes.iter().product())?;
    // SAFETY: the caller's promise.
    Ok(model.set_linear(unsafe { table(costs, sizes, "costs") }?)?)
}
