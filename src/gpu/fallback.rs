//! Why the GPU does not serve.

/// Why the CPU does the GPU's work. The results are the same.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fallback {
    /// The machine has no adapter, or no driver for it.
    #[error("no GPU adapter was found")]
    NoAdapter,
    /// This process is a fork of one that had loaded the GPU's drivers.
    #[error("the GPU cannot be used after a fork")]
    Forked,
    /// The instance needs a larger buffer than the adapter allows.
    #[error(
        "the instance needs a GPU buffer of {} MiB, and the adapter allows {} MiB",
        bytes.div_ceil(1 << 20),
        limit >> 20
    )]
    TooLarge {
        /// The size of the largest buffer.
        bytes: u64,
        /// The most that the adapter allows.
        limit: u64,
    },
    /// Gains may not fit 32 bits, and the adapter has no wider integers.
    #[error("the instance needs 64-bit integers, which the GPU adapter lacks")]
    IntegerWidth,
    /// The device or the machine has no room for the buffers.
    #[error("there is not enough memory for the GPU's buffers")]
    OutOfMemory,
    /// The device was reset or removed, or stopped answering.
    #[error("the GPU device was lost ({0})")]
    DeviceLost(String),
    /// An answer of the shaders was missing, or failed the CPU's check.
    #[error("the GPU gave an incomplete or wrong answer")]
    WrongAnswer,
    /// The driver or wgpu refused a call.
    #[error("the GPU failed: {0}")]
    Failed(String),
    /// The shaders need a matrix, and the instance is a [`Graph`](crate::Graph).
    #[error("a LOP that is given by arcs does not run on a GPU")]
    Sparse,
    /// The shaders know only 2-opt, and the instance is a [`Route`](crate::Route).
    #[error("only a symmetric round trip with no constraints runs on a GPU")]
    Route,
    /// No adapter has the index or the name that was asked for.
    #[error("no GPU adapter has the index or name {0:?}")]
    NoSuchAdapter(String),
    /// The searches of this process would hold more of the device's memory than they may.
    #[error(
        "the GPU's buffers would take {} MiB, and the limit is {} MiB",
        bytes.div_ceil(1 << 20),
        limit >> 20
    )]
    MemoryLimit {
        /// What they would hold at least.
        bytes: u64,
        /// [`Options::gpu_memory`](crate::Options::gpu_memory), or its default.
        limit: u64,
    },
}

impl Fallback {
    /// [`Failed`](Self::Failed), on one line.
    pub(super) fn failed(cause: impl ToString) -> Self {
        Self::Failed(cause.to_string().split_whitespace().collect::<Vec<_>>().join(" "))
    }
}

impl From<wgpu::Error> for Fallback {
    fn from(error: wgpu::Error) -> Self {
        match error {
            wgpu::Error::OutOfMemory { .. } => Self::OutOfMemory,
            _ => Self::failed(error),
        }
    }
}

/// Why a piece of GPU work was left undone.
#[derive(Debug)]
pub(super) enum Halt {
    Interrupted,
    /// Other threads of the run have taken the memory, and the GPU goes on with them.
    Crowded,
    Failed(Fallback),
}

impl From<Fallback> for Halt {
    fn from(reason: Fallback) -> Self {
        Self::Failed(reason)
    }
}
