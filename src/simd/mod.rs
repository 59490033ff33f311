//! One small lane trait, and its back ends. This is the only place with intrinsics.
//!
//! # Why safe code can use them
//!
//! The vector types are private to this module, and the two dispatchers below are the only code
//! that names them. So code that is generic over a [`Vector`] can only ever run with a type whose
//! instructions they have found on this CPU.
//!
//! # What they cost to compile
//!
//! Code that is generic over a [`Vector`] is compiled six or eight times, and each
//! `#[inline(always)]` body again for every caller. So a loop that uses no vector instruction is a
//! function of its own that is generic over the [`Lane`] alone, and a long body has one caller.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
mod portable;
mod quads;
mod table;
#[cfg(test)]
mod tests;
mod vector;

pub use backend::Backend;
pub(crate) use quads::{LaneRows, MOST_LANES, convert, from_quads};
pub(crate) use table::{Row, Table, for_tiles};
pub(crate) use vector::{Lane, Vector, argmax, set_bits, vectorized};

use crate::error::Result;

/// Work that is written once and instantiated for the vector type chosen at run time.
pub(crate) trait Dispatch {
    type Output;

    fn scalar(&self) -> Result<Self::Output>;
    fn vector<V: Vector>(&self) -> Result<Self::Output>;
}

/// Whether 32-bit lanes hold every value from `-bound` to `bound`, and one below as a sentinel.
fn fits_narrow_lanes(bound: u64) -> bool {
    bound <= i32::MAX as u64
}

/// The size of the numbers that `dispatch` would choose.
pub(crate) fn lane_bytes(backend: Backend, bound: u64) -> u64 {
    if backend != Backend::Scalar && fits_narrow_lanes(bound) { 4 } else { 8 }
}

/// Runs `work` on `backend`, in the narrowest lanes that hold `bound`.
pub(crate) fn dispatch<D: Dispatch>(backend: Backend, bound: u64, work: &D) -> Result<D::Output> {
    match (backend.on_cpu()?, fits_narrow_lanes(bound)) {
        #[cfg(target_arch = "x86_64")]
        (Backend::Avx512, true) => work.vector::<avx512::I32>(),
        #[cfg(target_arch = "x86_64")]
        (Backend::Avx512, false) => work.vector::<avx512::I64>(),
        #[cfg(target_arch = "x86_64")]
        (Backend::Avx2, true) => work.vector::<avx2::I32>(),
        #[cfg(target_arch = "x86_64")]
        (Backend::Avx2, false) => work.vector::<avx2::I64>(),
        (Backend::Portable, true) => work.vector::<portable::I32>(),
        (Backend::Portable, false) => work.vector::<portable::I64>(),
        _ => work.scalar(),
    }
}

/// [`dispatch`] for work that gains enough from 16-bit lanes to be compiled for them too.
pub(crate) fn dispatch_from_16_bits<D: Dispatch>(
    backend: Backend,
    bound: u64,
    work: &D,
) -> Result<D::Output> {
    match (backend.on_cpu()?, bound <= i16::MAX as u64) {
        #[cfg(target_arch = "x86_64")]
        (Backend::Avx512, true) => work.vector::<avx512::I16>(),
        #[cfg(target_arch = "x86_64")]
        (Backend::Avx2, true) => work.vector::<avx2::I16>(),
        _ => dispatch(backend, bound, work),
    }
}
