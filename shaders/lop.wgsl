// The LOP. `instance` holds c(f, e) = a[f][e] − a[e][f], row by row.
//
// Each element e has a tree. Its leaf p is what e is worth in the gap before position p: the sum
// of c(f, e) over the elements f before that gap. An insert gains the difference of two leaves.
// A first move shifts the leaves between its ends by one place and one constant, so an element's
// best second move takes three range maxima. A lane is an element.

var<workgroup> strip_sums: array<array<Int, SIDE>, SIDE>;

fn trees() -> u32 {
    return job.n;
}

fn leaves() -> u32 {
    return job.n + 1;
}

fn skew(position: u32, e: u32) -> Int {
    return instance[order[position] * job.n + e];
}

// Sets the leaves. A workgroup takes SIDE elements (x), and cuts their sums into SIDE strips (y).
@compute @workgroup_size(SIDE, SIDE)
fn accumulate(@builtin(global_invocation_id) id: vec3u) {
    let e = id.x;
    let height = (job.n + SIDE - 1) / SIDE;
    let start = id.y * height;
    let end = select(0, min(start + height, job.n), e < job.n);
    var sum = Int(0);
    for (var position = start; position < end; position++) {
        sum += skew(position, e);
    }
    strip_sums[id.y][e % SIDE] = sum;
    workgroupBarrier();

    sum = Int(0);
    for (var strip = 0u; strip < id.y; strip++) {
        sum += strip_sums[strip][e % SIDE];
    }
    // Leaf 0 is the empty sum, and stays as the buffer was made.
    for (var position = start; position < end; position++) {
        sum += skew(position, e);
        set_leaf(position + 1, e, sum);
    }
}

// The gap that the move (i, j) fills, counted before i is taken out.
fn gap_of(i: u32, j: u32) -> u32 {
    return j + u32(j > i);
}

// Where the move (k, l) takes a position.
fn moved(position: u32, k: u32, l: u32) -> u32 {
    let others = position - u32(k < position && position <= l) + u32(l <= position && position < k);
    return select(others, l, position == k);
}

// What the first move adds to the worth of e in the gaps between its ends.
fn lift(first: First, e: u32) -> Int {
    let c = skew(first.k, e);
    return select(c, -c, first.k < first.l);
}

// The leaf that a gap between the ends of the first move was.
fn shifted(first: First, gap: u32) -> u32 {
    return select(gap - 1, gap + 1, first.k < first.l);
}

// What e is worth in a gap of the neighbor.
fn worth(first: First, e: u32, gap: u32) -> Int {
    if min(first.k, first.l) < gap && gap <= max(first.k, first.l) {
        return leaf(shifted(first, gap), e) + lift(first, e);
    }
    return leaf(gap, e);
}

// The most that e is worth in the gaps start..end of the neighbor.
fn best_worth(first: First, e: u32, start: u32, end: u32) -> Int {
    let low = min(first.k, first.l) + 1;
    let high = max(first.k, first.l) + 1;
    let outside = max(highest(e, start, min(end, low)), highest(e, max(start, high), end));
    if max(start, low) >= min(end, high) {
        return outside;
    }
    let between = highest(e, shifted(first, max(start, low)), shifted(first, min(end, high)));
    return max(outside, between + lift(first, e));
}

fn first_gain(k: u32, l: u32) -> Int {
    return leaf(gap_of(k, l), order[k]) - leaf(k, order[k]);
}

fn best_row(first: First, tile: u32, lane: u32) -> Best {
    var best = Best(NONE, 0);
    for (var e = tile * LANES + lane; e < job.n; e += job.tiles * LANES) {
        let i = moved(order[job.n + e], first.k, first.l);
        let here = worth(first, e, i);
        if first.gain > 0 {
            // Staying put would pass for a win, so the two gaps beside e are left out.
            let elsewhere = max(best_worth(first, e, 0, i), best_worth(first, e, i + 2, leaves()));
            best = better(best, Best(elsewhere - here, i));
        } else if root(e) - here > -first.gain - max(lift(first, e), Int(0)) {
            best = better(best, Best(best_worth(first, e, 0, leaves()) - here, i));
        }
    }
    return best;
}

// The unlisted (i, i − 1) needs no test: row i − 1 has the same move, and wins the tie.
fn second_gain(first: First, i: u32, j: u32) -> Int {
    let e = order[moved(i, first.l, first.k)];
    return select(worth(first, e, gap_of(i, j)) - worth(first, e, i), NONE, i == j);
}
