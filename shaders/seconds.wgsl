// The best second move of many neighbors, for any of the three problems.
//
// A problem's file has the passes that keep `tables` up to date, and three functions:
//
//   first_gain(k, l)               the gain of the move (k, l)
//   best_row(first, tile, lane)    this lane's best second move, as its gain and its i
//   second_gain(first, i, j)       the gain of (i, j) after `first`, or NONE if that is no move
//
// `search` finds the best i of each tile, and `resolve` the best i of all and then its j. Nearly
// all neighbors lose, so only the rare winner pays for a j.
//
// `order` holds the permutation and then its inverse. A job has two words for each changed position,
// and then one for each neighbor.

struct Partial { gain: Int, at: u32, stamp: u32 }

// `checksum` is the stamp plus the gains of both moves, which the host works out for itself.
struct Answer { second: u32, checksum: u32 }

@group(0) @binding(4) var<storage, read_write> partials: array<Partial>;
@group(0) @binding(5) var<storage, read_write> answers: array<Answer>;

fn changes() -> u32 {
    return job.count;
}

fn change(index: u32) -> Change {
    let elements = job.words[2 * index + 1];
    return Change(job.words[2 * index], elements >> 16, elements & ABSENT);
}

fn neighbor(index: u32) -> First {
    let word = job.words[2 * job.count + index];
    return First(word >> 16, word & ABSENT, first_gain(word >> 16, word & ABSENT));
}

fn is_stale() -> bool {
    return true;
}

fn candidate(first: First, gain: Int, i: u32, j: u32) -> Best {
    return Best(gain, i);
}

@compute @workgroup_size(LANES)
fn place(@builtin(global_invocation_id) id: vec3u) {
    if id.x < job.count {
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
    let has_won = row.gain != NONE;

    own = Best(NONE, 0);
    for (var j = lane; has_won && j < job.n; j += LANES) {
        own = better(own, Best(second_gain(first, row.at, j), j));
    }
    let column = best_of_workgroup(lane, own);
    if lane == 0 && column.gain == row.gain {
        let second = select((ABSENT << 16) | ABSENT, (row.at << 16) | column.at, has_won);
        let checksum = job.stamp + u32(first.gain) + select(0, u32(row.gain), has_won);
        answers[group.x] = Answer(second, checksum);
    }
}
