// The TSP. `instance` holds the distances, row by row.
//
// Edge a joins positions a and a + 1, and the move (i, j) replaces edges i − 1 and j. A first move
// makes two new edges and turns those between them. Two old edges that still run the same way gain
// what they did; two that now run opposite ways gain by their other reconnection. So edge a has
// two trees, a and n + a, with one of these gains for each partner, and its best old partner
// takes three range maxima. A lane is an edge of the neighbor.
//
// After the forest, `tables` holds the distances in tour order and then the edges' lengths.

fn trees() -> u32 {
    return 2 * job.n;
}

fn leaves() -> u32 {
    return job.n;
}

fn cell(p: u32, q: u32) -> u32 {
    return (4 * job.n + p) * job.n + q;
}

fn between(p: u32, q: u32) -> Int {
    return tables[cell(p, q)];
}

fn edge_length(edge: u32) -> Int {
    return tables[cell(job.n, edge)];
}

fn next(position: u32) -> u32 {
    return select(position + 1, 0, position + 1 == job.n);
}

fn are_apart(a: u32, b: u32) -> bool {
    return a != b && next(a) != b && next(b) != a;
}

@compute @workgroup_size(SIDE, SIDE)
fn arrange(@builtin(global_invocation_id) id: vec3u) {
    if max(id.x, id.y) < job.n {
        let apart = instance[order[id.y] * job.n + order[id.x]];
        tables[cell(id.y, id.x)] = apart;
        if id.x == next(id.y) {
            tables[cell(job.n, id.y)] = apart;
        }
    }
}

// Sets the leaves.
@compute @workgroup_size(SIDE, SIDE)
fn reconnect(@builtin(global_invocation_id) id: vec3u) {
    let a = id.x;
    let b = id.y;
    if max(a, b) < job.n {
        let cut = edge_length(a) + edge_length(b);
        let same_way = cut - between(b, a) - between(next(b), next(a));
        let opposite = cut - between(next(b), a) - between(b, next(a));
        set_leaf(b, a, select(NONE, same_way, are_apart(a, b)));
        set_leaf(b, job.n + a, select(NONE, opposite, are_apart(a, b)));
    }
}

// The position that a position of the neighbor was.
fn source(first: First, position: u32) -> u32 {
    let is_inside = first.k <= position && position <= first.l;
    return select(position, first.k + first.l - position, is_inside);
}

fn is_new(first: First, edge: u32) -> bool {
    return edge == first.k - 1 || edge == first.l;
}

fn is_turned(first: First, edge: u32) -> bool {
    return first.k <= edge && edge < first.l;
}

// The edge that an old edge of the neighbor was.
fn source_edge(first: First, edge: u32) -> u32 {
    return select(edge, first.k + first.l - 1 - edge, is_turned(first, edge));
}

fn length_after(first: First, edge: u32) -> Int {
    if is_new(first, edge) {
        return between(source(first, edge), source(first, next(edge)));
    }
    return edge_length(source_edge(first, edge));
}

// The move that replaces two edges of the neighbor. Lanes should differ in b.
fn exchange(first: First, a: u32, b: u32) -> Best {
    let gain = length_after(first, a) + length_after(first, b)
        - between(source(first, a), source(first, b))
        - between(source(first, next(a)), source(first, next(b)));
    return Best(select(NONE, gain, are_apart(a, b)), min(a, b) + 1);
}

fn first_gain(k: u32, l: u32) -> Int {
    return leaf(l, k - 1);
}

fn best_row(first: First, tile: u32, lane: u32) -> Best {
    var best = Best(NONE, 0);
    for (var edge = tile * LANES + lane; edge < job.n; edge += job.tiles * LANES) {
        best = better(best, exchange(first, first.k - 1, edge));
        best = better(best, exchange(first, first.l, edge));
        if is_new(first, edge) {
            continue;
        }
        let with_kept = source_edge(first, edge) + select(0, job.n, is_turned(first, edge));
        let with_turned = source_edge(first, edge) + select(job.n, 0, is_turned(first, edge));
        var gain = NONE;
        if root(with_kept) > -first.gain {
            gain = max(highest(with_kept, 0, first.k - 1), highest(with_kept, first.l + 1, job.n));
        }
        if root(with_turned) > -first.gain {
            gain = max(gain, highest(with_turned, first.k, first.l));
        }
        // If the partner comes earlier, this i is too large: the partner's lane then wins the tie.
        best = better(best, Best(gain, edge + 1));
    }
    return best;
}

fn second_gain(first: First, i: u32, j: u32) -> Int {
    return select(NONE, exchange(first, i - 1, j).gain, i < j);
}
