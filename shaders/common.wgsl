// What all shaders share. The host puts `Int` (i32 or i64) and its least value `NONE` before it.
//
// Two rules keep them right on hardware, where a software adapter would forgive:
//
// - Within a dispatch, no invocation reads a word of storage that another one writes. On Vulkan,
//   `storageBarrier` does not make such a write visible. Lanes talk through workgroup memory.
// - No function returns ahead of a barrier, and none has one in a branch. FXC rejects both.

// The invocations of a workgroup that works on a list, and the side of one that works on a table.
const LANES = 64u;
const SIDE = 16u;

// Positions and elements travel in pairs of 16 bits. This one stands for none.
const ABSENT = 0xffffu;

struct Job {
    n: u32,
    // Differs from job to job, so that an output that was never written is known as such.
    stamp: u32,
    // The workgroups or the rounds that share a neighbor.
    tiles: u32,
    // The changed positions or the new starts among the `words`.
    count: u32,
    words: array<u32>,
}

struct Change { position: u32, before: u32, after: u32 }
struct First { k: u32, l: u32, gain: Int }
struct Best { gain: Int, at: u32 }

@group(0) @binding(0) var<storage, read> instance: array<Int>;
@group(0) @binding(1) var<storage, read> job: Job;
@group(0) @binding(2) var<storage, read_write> order: array<u32>;
@group(0) @binding(3) var<storage, read_write> tables: array<Int>;

var<workgroup> finalists: array<Best, LANES>;

// The method's order: the highest gain, and on a tie the smallest position.
fn better(a: Best, b: Best) -> Best {
    if b.gain > a.gain || (b.gain == a.gain && b.at < a.at) {
        return b;
    }
    return a;
}

fn best_of_workgroup(lane: u32, own: Best) -> Best {
    finalists[lane] = own;
    for (var span = LANES / 2; span > 0; span /= 2) {
        workgroupBarrier();
        if lane < span {
            finalists[lane] = better(finalists[lane], finalists[lane + span]);
        }
    }
    return workgroupUniformLoad(&finalists[0]);
}
