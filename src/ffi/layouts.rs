//! QAPs with tables of different sizes, pins, linear costs or the other sense.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::arrays::{create, matrix, widened};
use super::enums::{decode, er_sense};
use super::instance::er_instance;
use super::pointer::{array, file_path, fill, required};
use super::status::{Checked, boundary, er_status};
use crate::error::Error;
use crate::format;
use crate::memory;
use crate::problem::{Instance, Qap};

/// Row `position` of a QAP's first matrix gets row `element` of its second.
#[repr(C)]
pub struct er_pin {
    /// A row of the first matrix.
    pub position: usize,
    /// A row of the second.
    pub element: usize,
}

/// A QAP from two square matrices of any sizes.
///
/// n is the larger size, and the smaller matrix gets empty rows and columns at its end. So with a
/// smaller `a`, a permutation begins with what each of its rows gets. The swap of two empty rows
/// gains 0, and is never listed or evaluated.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_with_sizes_i32(
    a_size: usize,
    a: *const i32,
    b_size: usize,
    b: *const i32,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    create(out, || {
        // SAFETY: the header's contract.
        let [a, b] = unsafe { tables([a_size, b_size], a, b) }?;
        Ok(Qap::with_sizes([a_size, b_size], widened(a)?, widened(b)?)?.into())
    })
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
    create(out, || {
        // SAFETY: the header's contract.
        let [a, b] = unsafe { tables([a_size, b_size], a, b) }?;
        Ok(Qap::with_sizes([a_size, b_size], widened(a)?, widened(b)?)?.into())
    })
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
    create(out, || {
        // SAFETY: the header's contract.
        let [a, b] = unsafe { tables([a_size, b_size], a, b) }?;
        Ok(Qap::from_reals_with_sizes([a_size, b_size], a, b)?.into())
    })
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
    derive(instance, out, |qap| {
        // SAFETY: the header's contract.
        let pins = unsafe { array(pins, count, "pins") }?;
        Ok(qap.with_pins(&memory::collected(pins.iter().map(|it| (it.position, it.element)))?)?)
    })
}

/// Likewise with another sense. Graph matching maximizes.
#[unsafe(no_mangle)]
pub extern "C" fn er_qap_with_sense(
    instance: Option<&er_instance>,
    sense: MaybeUninit<er_sense>,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    derive(instance, out, |qap| Ok(qap.with_sense(decode(sense)?)?))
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
    derive(instance, out, |qap| {
        // SAFETY: the header's contract.
        Ok(qap.with_linear(widened(unsafe { linear(qap, costs, length) }?)?)?)
    })
}

/// As er_qap_with_linear_i32(), from 64-bit costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_qap_with_linear_i64(
    instance: Option<&er_instance>,
    costs: *const i64,
    length: usize,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
) -> er_status {
    derive(instance, out, |qap| {
        // SAFETY: the header's contract.
        Ok(qap.with_linear(widened(unsafe { linear(qap, costs, length) }?)?)?)
    })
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
    derive(instance, out, |qap| Ok(qap.with_real_linear(unsafe { linear(qap, costs, length) }?)?))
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
        as_qap(&loaded.instance)?;
        fill(out, || er_instance::built_in(format::read_linear(path, loaded)?))
    })
}

/// Makes a new instance of `instance`, with the same labels.
fn derive(
    instance: Option<&er_instance>,
    out: Option<&mut MaybeUninit<Box<er_instance>>>,
    change: impl FnOnce(&Qap) -> Checked<Qap>,
) -> er_status {
    er_instance::derive(instance, out, Error::NotQap, |old| Ok(change(as_qap(old)?)?.into()))
}

fn as_qap(instance: &Instance) -> Checked<&Qap> {
    match instance {
        Instance::Qap(qap) => Ok(qap),
        _ => Err(Error::NotQap.into()),
    }
}

/// # Safety
/// As for [`matrix`].
unsafe fn tables<'a, T>(sizes: [usize; 2], a: *const T, b: *const T) -> Checked<[&'a [T]; 2]> {
    // SAFETY: the caller's promise.
    unsafe {
        Ok([matrix(a, sizes[0], Qap::check_size, "a")?, matrix(b, sizes[1], Qap::check_size, "b")?])
    }
}

/// # Safety
/// As for [`array`]. The length is checked before the costs are touched.
unsafe fn linear<'a, T>(qap: &Qap, costs: *const T, length: usize) -> Checked<&'a [T]> {
    Error::check_length("the linear costs", length, qap.sizes().iter().product())?;
    // SAFETY: the caller's promise.
    unsafe { array(costs, length, "costs") }
}
