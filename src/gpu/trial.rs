//! When `auto` takes the GPU: only after a long run has raced it against the CPU.
//!
//! A run starts on the CPU and times the work that could move. Opening a device is worth a fraction
//! of a second only once that work has cost many times as much, so a small run never pays for it.

use std::time::Duration;

use super::Adapter;

/// Below this, the CPU's batches last microseconds: no round trip is that short, and even timing
/// them would show.
pub(super) const SMALLEST_SIZE: usize = 256;

/// The second-degree work that a thread does on the CPU before it looks for a GPU.
pub(super) const PATIENCE: Duration = Duration::from_secs(2);

/// That work must be at least one part in this many of the run, or there is too little to gain.
const SMALLEST_SHARE: u32 = 4;

/// The time that a run must have left by then.
const TIME_TO_PROFIT: Duration = Duration::from_secs(5);

/// How long the race lasts, both sides together.
pub(crate) const RACE: Duration = Duration::from_millis(200);

/// How many times as fast the GPU must be. The race is short, and leaves the device half idle.
const MARGIN: f64 = 1.5;

/// Whether a run that has gone on for so long could still profit from a race.
pub(super) fn has_time(elapsed: Duration, time_limit: Option<Duration>) -> bool {
    time_limit.is_none_or(|limit| limit >= elapsed + TIME_TO_PROFIT)
}

/// The stages by which one thread decides between the CPU and the GPU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trial {
    /// The CPU serves, and has spent this long on it.
    Waiting(Duration),
    /// Both take the next batch untimed, since the GPU's first includes all its set-up.
    WarmingUp,
    /// Both take each batch, and have spent this long on them.
    Racing { cpu: Duration, gpu: Duration },
    /// The GPU serves.
    Won,
    /// The CPU serves for good.
    Lost,
}

impl Trial {
    /// After the CPU has `spent` this long on batches, `elapsed` into the run. `adapters` loads the
    /// drivers, so it is called last.
    pub(super) fn after_waiting(
        spent: Duration,
        elapsed: Duration,
        time_limit: Option<Duration>,
        adapters: impl FnOnce() -> Vec<Adapter>,
    ) -> Self {
        if spent < PATIENCE || spent * SMALLEST_SHARE < elapsed {
            return Self::Waiting(spent);
        }
        if has_time(elapsed, time_limit)
            && adapters().first().is_some_and(|adapter| !adapter.is_software)
        {
            Self::WarmingUp
        } else {
            Self::Lost
        }
    }

    /// After a race on whole starts, in which all threads together and the device made so many
    /// evaluations a second. The device must be the faster, and get through the evaluations that it
    /// has `in_flight` twice in the time left: what it has not finished by the end is lost.
    pub(crate) fn after_starts(cpu: f64, gpu: f64, in_flight: f64, left: Option<Duration>) -> Self {
        let finishes = left.is_none_or(|left| 2.0 * in_flight <= gpu * left.as_secs_f64());
        if gpu > cpu && finishes { Self::Won } else { Self::Lost }
    }

    /// After a batch that both took.
    pub(super) fn after_batch(self, cpu_took: Duration, gpu_took: Duration) -> Self {
        let Self::Racing { cpu, gpu } = self else {
            return Self::Racing { cpu: Duration::ZERO, gpu: Duration::ZERO };
        };
        let (cpu, gpu) = (cpu + cpu_took, gpu + gpu_took);
        if cpu + gpu < RACE {
            Self::Racing { cpu, gpu }
        } else if gpu.mul_f64(MARGIN) <= cpu {
            Self::Won
        } else {
            Self::Lost
        }
    }
}
