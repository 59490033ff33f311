//! What an instance asks of a device: integer width, buffer sizes and work.

use super::Fallback;
use crate::problem::{Instance, Kind, Problem, Rules};

/// The workgroup sizes of the shaders: `LANES` for lists, and `SIDE` × `SIDE` for tables.
pub(super) const LANES: u32 = 64;
pub(super) const SIDE: u32 = 16;

/// The most neighbors of a submission. A dispatch may have 65,535 workgroups a dimension.
const MOST_NEIGHBORS: u64 = 16_384;

/// The table entries that a lane of the LOP or the TSP reads for a neighbor, on the high side.
const READS_PER_LANE: u64 = 32;

/// The integers of the shaders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Width {
    I32,
    I64,
}

impl Width {
    pub(super) fn bytes(self) -> u64 {
        match self {
            Self::I32 => 4,
            Self::I64 => 8,
        }
    }
}

/// What a device offers.
pub(super) struct Capacity {
    pub largest_buffer: u64,
    pub has_i64: bool,
    pub pace: Pace,
}

/// What one submission may hold. An interrupt waits for it, and watchdogs allow two seconds.
pub(super) struct Pace {
    /// The table entries that it visits for second moves.
    pub entries: u64,
    /// The table entries that it visits for whole starts, where a turn visits each a few times.
    pub turn_entries: u64,
    /// The whole starts that should be in flight, however large each is.
    pub fewest_slots: u64,
}

impl Pace {
    /// The limits are meant to make a submission last milliseconds.
    pub(super) const HARDWARE: Self =
        Self { entries: 1 << 28, turn_entries: 1 << 28, fewest_slots: 256 };
    pub(super) const SOFTWARE: Self =
        Self { entries: 1 << 23, turn_entries: 1 << 21, fewest_slots: 2 };
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    pub kind: Kind,
    pub width: Width,
    /// Below 2^14, since the buffers fit 2^31 bytes. So a position fits 16 bits, and no invocation
    /// nears the 65,535 iterations after which llvmpipe ends its loops.
    pub n: u32,
    pub instance_bytes: u64,
    pub table_bytes: u64,
    /// The workgroups that share a neighbor.
    pub tiles: u32,
    /// The most changed positions and the most neighbors of one submission.
    pub most_changes: usize,
    pub most_neighbors: usize,
}

impl Plan {
    pub(super) fn new(instance: &Instance, device: &Capacity) -> Result<Self, Fallback> {
        let gain_bound = match instance {
            Instance::Lop(lop) => lop.gain_bound(),
            Instance::Tsp(tsp) => tsp.gain_bound(),
            Instance::Qap(qap) => qap.gain_bound(),
            Instance::Graph(_) => return Err(Fallback::Sparse),
            Instance::Route(_) => return Err(Fallback::Route),
        };
        // The shaders use the least and the greatest integer as sentinels, so no gain may be one.
        let width = if gain_bound < i32::MAX as u64 { Width::I32 } else { Width::I64 };
        if width == Width::I64 && !device.has_i64 {
            return Err(Fallback::IntegerWidth);
        }

        let (kind, n) = (instance.kind(), instance.size() as u64);
        let (instance_words, table_words) = match instance {
            Instance::Qap(qap) => ((4 * n + 2 + qap.linear().map_or(0, |_| n)) * n, 2 * n * n),
            Instance::Tsp(_) => (n * n, 5 * n * n + n),
            _ => (n * n, 2 * n * (n + 1)),
        };
        let bytes = instance_words.max(table_words) * width.bytes();
        if bytes > device.largest_buffer {
            return Err(Fallback::TooLarge { bytes, limit: device.largest_buffer });
        }

        let within_budget = |work: u64| (device.pace.entries / work).max(1);
        let (columns_per_lane, changes, neighbors) = match kind {
            Kind::Lop | Kind::Tsp => (8, n, within_budget(READS_PER_LANE * n)),
            Kind::Qap => (1, within_budget(n * n), within_budget(n * n)),
        };
        Ok(Self {
            kind,
            width,
            n: n as u32,
            instance_bytes: instance_words * width.bytes(),
            table_bytes: table_words * width.bytes(),
            tiles: (n as u32).div_ceil(columns_per_lane * LANES),
            most_changes: changes.min(n) as usize,
            most_neighbors: neighbors.min(MOST_NEIGHBORS) as usize,
        })
    }
}
