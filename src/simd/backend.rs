//! The back ends, and which of them this CPU has.

use crate::error::{Error, Result};
use crate::named::named_enum;

named_enum! {
    /// The code that evaluates moves. All back ends give identical results.
    #[derive(Default)]
    pub enum Backend: "back end" {
        /// The fastest that this machine has.
        #[default]
        Auto = "auto",
        /// The plain published method: the reference for tests and benchmarks.
        Scalar = "scalar",
        /// The vectors that the build target guarantees: SSE2, NEON or WebAssembly's.
        Portable = "portable",
        /// 256-bit x86 vectors.
        Avx2 = "avx2",
        /// 512-bit x86 vectors (AVX-512 F, DQ, BW and VL).
        Avx512 = "avx512",
        /// Second-degree neighborhoods or whole starts on a GPU and the rest on the CPU, which also
        /// takes over whenever the GPU cannot serve.
        Gpu = "gpu",
    }
}

impl Backend {
    /// The CPU back ends of this machine, slowest first.
    pub fn available() -> Vec<Self> {
        Self::ALL.iter().copied().filter(|backend| backend.is_on_this_cpu()).collect()
    }

    /// The CPU back end that serves this choice: the fastest for `Auto` and `Gpu`, else itself.
    ///
    /// # Errors
    /// [`Error::BackendUnavailable`] if the CPU lacks it.
    pub fn on_cpu(self) -> Result<Self> {
        self.among(Self::is_on_this_cpu)
    }

    fn among(self, has: impl Fn(Self) -> bool) -> Result<Self> {
        let present = || Self::ALL.iter().copied().filter(|&backend| has(backend));
        match self {
            Self::Auto | Self::Gpu => Ok(present().next_back().unwrap_or(Self::Scalar)),
            _ if has(self) => Ok(self),
            _ => Err(Error::BackendUnavailable { requested: self, available: present().collect() }),
        }
    }

    fn is_on_this_cpu(self) -> bool {
        match self {
            Self::Scalar | Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi1"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => {
                Self::Avx2.is_on_this_cpu()
                    && is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512dq")
                    && is_x86_feature_detected!("avx512bw")
                    && is_x86_feature_detected!("avx512vl")
            }
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_back_end_is_an_error_that_lists_the_others() {
        let old_cpu = |backend| matches!(backend, Backend::Scalar | Backend::Portable);
        let message = Backend::Avx512.among(old_cpu).unwrap_err().to_string();
        assert_eq!(message, "this CPU lacks the avx512 back end; it has scalar, portable");
        assert_eq!(Backend::Auto.among(old_cpu), Ok(Backend::Portable));
    }
}
