//! The state behind a handle, on the CPU or the GPU, and why it is not where it was asked to be.

use std::ffi::CStr;
use std::ops::{Deref, DerefMut};

use super::instance::er_instance;
use crate::error::Result;
use crate::model::Model;
use crate::problem::{Neighborhood, gpu_obstacle};
use crate::search::Options;
use crate::simd::Backend;

pub(super) enum Kernels {
    Cpu(Box<dyn Neighborhood>, Option<&'static CStr>),
    /// A GPU can fail at any call, but only once, so its reason is converted once.
    #[cfg(feature = "gpu")]
    Gpu(Box<crate::gpu::State>, std::sync::OnceLock<std::ffi::CString>),
}

impl Kernels {
    pub(super) fn new(instance: &er_instance, options: &Options) -> Result<Self> {
        let built_in = instance.model().map(Model::instance_of_states).transpose()?;
        let backend = options.backend;
        #[cfg(feature = "gpu")]
        if let (Backend::Gpu, Some(built_in)) = (backend, &built_in) {
            let state = crate::gpu::State::requested(built_in, options.gpu_request())?;
            return Ok(Self::Gpu(state.into(), Default::default()));
        }
        let fallback = gpu_obstacle(built_in.as_ref()).filter(|_| backend == Backend::Gpu);
        Ok(Self::Cpu(instance.state(backend)?, fallback))
    }

    pub(super) fn fallback(&self) -> Option<&CStr> {
        match self {
            Self::Cpu(_, reason) => *reason,
            #[cfg(feature = "gpu")]
            Self::Gpu(state, text) => state.fallback().map(|reason| {
                text.get_or_init(|| super::lent::c_string(reason.to_string().as_bytes())).as_c_str()
            }),
        }
    }
}

impl Deref for Kernels {
    type Target = dyn Neighborhood;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Cpu(state, _) => &**state,
            #[cfg(feature = "gpu")]
            Self::Gpu(state, _) => &**state,
        }
    }
}

impl DerefMut for Kernels {
    fn deref_mut(&mut self) -> &mut Self::Target {
        match self {
            Self::Cpu(state, _) => &mut **state,
            #[cfg(feature = "gpu")]
            Self::Gpu(state, _) => &mut **state,
        }
    }
}
