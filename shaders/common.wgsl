// The best second move of many neighbors, for any of the three problems.
//
// The host puts `Int` (i32 or i64) and its least value `NONE` before this file, and a problem's
// file after it. That one has the passes that keep `tables` up to date, and three functions:
//
//   first_gain(k, l)               the gain of the move (k, l)
//   best_row(first, tile, lane)    this lane's best second move, as its gain and its i
//   second_gain(first, i, j)       the gain of (i, j) after `first`, or NONE if that is no move
//
// `search` finds the best i of each tile, and `resolve` the best i of all and then its j. Nearly
// all neighbors lose, so only the rare winner pays for a j.

// The invocations of a workgroup that works on a list, and the side of one that works on a table.
const LANES = 64u;
const SIDE = 16u;

// Positions and elements travel in pairs of 16 bits. This one stands for none.
const ABSENT = 0xffffu;

struct Job {
    n: u32,
    // Differs from job to job, so that an output that was never written is known as such.
    stamp: u32,
    // The workgroups that share a neighbor.
    tiles: u32,
    changes: u32,
    // Two words for each changed position, then one for each neighbor.
    words: array<u32>,
}

struct Change { position: u32, before: u32, after: u32 }
struct First { k: u32, l: u32, gain: Int }
struct Best { gain: Int, at: u32 }
struct Partial { gain: Int, at: u32, stamp: u32 }

// `mark` is the stamp plus the gains of both moves, which the host works out for itself.
struct Answer { second: u32, mark: u32 }

@group(0) @binding(0) var<storage, read> instance: array<Int>;
@group(0) @binding(1) var<storage, read> job: Job;
// The permutation, then its inverse.
@group(0) @binding(2) var<storage, read_write> order: array<u32>;
@group(0) @binding(3) var<storage, read_write> tables: array<Int>;
@group(0) @binding(4) var<storage, read_write> partials: array<Partial>;
@group(0) @binding(5) var<storage, read_write> answers: array<Answer>;

var<workgroup> finalists: array<Best, LANES>;

fn change(index: u32) -> Change {
    let elements = job.words[2 * index + 1];
    return Change(job.words[2 * index], elements >> 16, elements & ABSENT);
}

fn neighbor(index: u32) -> First {
    let word = job.words[2 * job.changes + index];
    return First(word >> 16, word & ABSENT, first_gain(word >> 16, word & ABSENT));
}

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

@compute @workgroup_size(LANES)
fn place(@builtin(global_invocation_id) id: vec3u) {
    if id.x < job.changes {
        let placed = change(id.x);
        order[placed.position] = placed.after;
        order[job.n + placed.after] = placed.position;
    }
}

// A workgroup for each tile (x) of each neighbor (y).
@compute @workgroup_size(LANES)
fn search(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let first = neighbor(group.y);
    let best = best_of_workgroup(lane, best_row(first, group.x, lane));
    if lane == 0 {
        let gain = select(NONE, best.gain, best.gain > -first.gain);
        partials[group.y * job.tiles + group.x] = Partial(gain, best.at, job.stamp);
    }
}

// A workgroup for each neighbor.
@compute @workgroup_size(LANES)
fn resolve(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    var own = Best(NONE, 0);
    for (var tile = lane; tile < job.tiles; tile += LANES) {
        let partial = partials[group.x * job.tiles + tile];
        // A tile that did not finish claims a gain that no move has, so no answer is written.
        let gain = select(-(NONE + 1), partial.gain, partial.stamp == job.stamp);
        own = better(own, Best(gain, partial.at));
    }
    let row = best_of_workgroup(lane, own);
    let first = neighbor(group.x);
    if row.gain == NONE {
        if lane == 0 {
            answers[group.x] = Answer((ABSENT << 16) | ABSENT, job.stamp + u32(first.gain));
        }
        return;
    }

    own = Best(NONE, 0);
    for (var j = lane; j < job.n; j += LANES) {
        own = better(own, Best(second_gain(first, row.at, j), j));
    }
    let column = best_of_workgroup(lane, own);
    if lane == 0 && column.gain == row.gain {
        let mark = job.stamp + u32(first.gain) + u32(row.gain);
        answers[group.x] = Answer((row.at << 16) | column.at, mark);
    }
}
