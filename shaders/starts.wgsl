// Whole starts of the QAP: descent and reach, for hundreds of starts at once.
//
// Each start has a slot, with its permutation in `order` and the two tables of qap.wgsl. A job is
//
//   admit      gives slots to new starts
//   so many turns of:
//     decide     a workgroup goes on with its start until it has a step or a jump, or for a few scans
//     place      puts those moves into the permutation,
//     follow     into G,
//     tabulate   and into the gains
//   seal       gives each tally a checksum, for the host
//
// All that a start needs to go on is in its `Cursor`, so it may span any number of turns and jobs.
// Reach keeps no list: the next neighbor is the best move that ranks below the last.

const IDLE = 0u;
const PLACING = 1u;
const DESCENDING = 2u;
const REACHING = 3u;
const DONE = 4u;

// A turn changes this many positions at most, so a new start's G takes n / MOST_CHANGES turns.
const MOST_CHANGES = 8u;

// The scans of a turn. They take about as long as following a move, which other slots are doing.
const MOST_SCANS = 3u;

// A start that has made this many jumps in one job waits for the next.
const MOST_JUMPS = 8u;

// The job's first words. Each new start follows as its slot and its permutation.
const SLOTS = 0;
const ROWS = 1;
const NEIGHBORS = 2;
const DESCENDS_TO_FIRST = 3;
const JUMPS_TO_FIRST = 4;
const SETTINGS = 5u;

const NO_MOVE = First(0, 0, 0);

struct Cursor {
    phase: u32,
    // The positions placed, or the neighbors ruled out.
    done: u32,
    // The one to visit next.
    neighbor: u32,
    has_just_jumped: u32,
    // What this turn has decided.
    changes: u32,
    goes_on: u32,
}

struct Start { cursor: Cursor, changes: array<Change, MOST_CHANGES> }

// What a start did in this job. The host clears it.
struct Tally {
    stamp: u32,
    phase: u32,
    // Twice the objective, by G.
    checksum: u32,
    steps: u32,
    local_optima: u32,
    consecutive_optima: u32,
    neighbors: u32,
    jumps: u32,
    jump_ranks: array<u32, MOST_JUMPS>,
}

@group(0) @binding(4) var<storage, read_write> starts: array<Start>;
@group(0) @binding(5) var<storage, read_write> tallies: array<Tally>;

// Only lane 0 writes this, and only lane 0 touches its slot's `Start` and `Tally`.
var<workgroup> cursor: Cursor;

fn changes() -> u32 {
    return starts[slot].cursor.changes;
}

fn change(index: u32) -> Change {
    return starts[slot].changes[index];
}

fn is_stale() -> bool {
    return changes() > 0 && starts[slot].cursor.phase != PLACING;
}

// Where the first improving move is wanted, all that pass the bar tie, and the smallest (i, j) wins.
fn ranked(gain: Int, bar: Int, wants_first: u32, i: u32, j: u32) -> Best {
    return Best(select(gain, bar + 1, wants_first != 0 && gain > bar), (i << 16) | j);
}

fn candidate(first: First, gain: Int, i: u32, j: u32) -> Best {
    return ranked(gain, -first.gain, job.words[JUMPS_TO_FIRST], i, j);
}

// This lane's best swap among those that rank below `last`.
fn best_below(last: Best, lane: u32) -> Best {
    var best = Best(NONE, 0);
    for (var j = lane; j < job.n; j += LANES) {
        for (var i = 0u; i < min(j, job.words[ROWS]); i++) {
            let swap = ranked(first_gain(i, j), Int(0), job.words[DESCENDS_TO_FIRST], i, j);
            if swap.gain < last.gain || (swap.gain == last.gain && swap.at > last.at) {
                best = better(best, swap);
            }
        }
    }
    return best;
}

fn note(position: u32, before: u32, after: u32) {
    starts[slot].changes[cursor.changes] = Change(position, before, after);
    cursor.changes++;
}

// Notes the swap of a `pair` of positions in the neighbor.
fn note_swap(first: First, pair: u32) {
    let e = element(first, pair >> 16);
    let f = element(first, pair & ABSENT);
    note(pair >> 16, e, f);
    note(pair & ABSENT, f, e);
}

fn begin_turn() {
    cursor = starts[slot].cursor;
    cursor.changes = 0;
    while cursor.phase == PLACING && cursor.changes < MOST_CHANGES {
        note(cursor.done, ABSENT, element_at(cursor.done));
        cursor.done++;
        cursor.phase = select(PLACING, DESCENDING, cursor.done == job.n);
    }
    check_turn();
}

fn check_turn() {
    let is_climbing = cursor.phase == DESCENDING || cursor.phase == REACHING;
    cursor.goes_on = u32(is_climbing && cursor.changes == 0 && tallies[slot].jumps < MOST_JUMPS);
}

// Acts on a scan, which found the `second` move of the neighbor `first` if there is one, and the
// `next` swap in rank.
fn act(first: First, second: Best, next: Best) {
    let tally = &tallies[slot];
    if cursor.phase == REACHING {
        (*tally).neighbors++;
        if second.gain > -first.gain {
            note_swap(NO_MOVE, cursor.neighbor);
            note_swap(first, second.at);
            (*tally).jump_ranks[(*tally).jumps] = cursor.done;
            (*tally).jumps++;
            cursor.phase = DESCENDING;
        }
        cursor.done++;
        cursor.has_just_jumped = u32(cursor.phase == DESCENDING);
    } else {
        if next.gain > 0 {
            note_swap(NO_MOVE, next.at);
            (*tally).steps++;
        } else {
            (*tally).local_optima++;
            (*tally).consecutive_optima += cursor.has_just_jumped;
            cursor.phase = REACHING;
        }
        cursor.done = 0;
        cursor.has_just_jumped = 0;
    }
    cursor.neighbor = next.at;
    if cursor.phase == REACHING && (cursor.done == job.words[NEIGHBORS] || next.gain == NONE) {
        cursor.phase = DONE;
    }
    check_turn();
}

// A workgroup for each new start.
@compute @workgroup_size(LANES)
fn admit(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let words = SETTINGS + group.x * (job.n + 1);
    slot = job.words[words];
    for (var position = lane; position < job.n; position += LANES) {
        order[slot * job.n + position] = job.words[words + 1 + position];
    }
    if lane == 0 {
        starts[slot].cursor = Cursor(PLACING, 0, 0, 0, 0, 0);
    }
}

// A workgroup for each slot.
@compute @workgroup_size(LANES)
fn decide(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    slot = group.x;
    if lane == 0 {
        begin_turn();
    }
    for (var scan = 0u; scan < MOST_SCANS; scan++) {
        let at = workgroupUniformLoad(&cursor);
        if at.goes_on == 0 {
            break;
        }
        var first = NO_MOVE;
        var last = Best(-(NONE + 1), 0);
        if at.phase == REACHING {
            let pair = vec2(at.neighbor >> 16, at.neighbor & ABSENT);
            first = First(pair.x, pair.y, first_gain(pair.x, pair.y));
            last = Best(first.gain, at.neighbor);
        }
        var own = Best(NONE, 0);
        for (var tile = 0u; tile < select(0, job.tiles, at.phase == REACHING); tile++) {
            own = better(own, best_row(first, tile, lane));
        }
        let second = best_of_workgroup(lane, own);
        let next = best_of_workgroup(lane, best_below(last, lane));
        if lane == 0 {
            act(first, second, next);
        }
    }
    if lane == 0 {
        starts[slot].cursor = cursor;
    }
}

// An invocation for each slot. The two swaps of a jump may share a position, so order matters.
@compute @workgroup_size(LANES)
fn place(@builtin(global_invocation_id) id: vec3u) {
    slot = id.x;
    if slot < job.words[SLOTS] {
        for (var index = 0u; index < changes(); index++) {
            order[slot * job.n + change(index).position] = change(index).after;
        }
    }
}

// An invocation for each slot.
@compute @workgroup_size(LANES)
fn seal(@builtin(global_invocation_id) id: vec3u) {
    slot = id.x;
    if slot < job.words[SLOTS] {
        // G has each product twice, and `g` adds the linear cost once.
        var twice = Int(0);
        for (var i = 0u; i < job.n; i++) {
            twice += 2 * g(i, element_at(i)) - tables[g_cell(i, element_at(i))];
        }
        tallies[slot].stamp = job.stamp;
        tallies[slot].phase = starts[slot].cursor.phase;
        tallies[slot].checksum = u32(twice);
    }
}
