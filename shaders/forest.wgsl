// Range maxima: segment trees side by side, at the start of `tables`.
//
// A row holds the same node of every tree, so lanes that ask neighboring trees about one range
// read neighboring words. Row 1 has the roots, and the children of row v are rows 2v and 2v + 1.
// The problem's file gives `trees()` and `leaves()`.

fn node(row: u32, tree: u32) -> Int {
    return tables[row * trees() + tree];
}

fn root(tree: u32) -> Int {
    return node(1, tree);
}

fn leaf(index: u32, tree: u32) -> Int {
    return node(leaves() + index, tree);
}

fn set_leaf(index: u32, tree: u32, value: Int) {
    tables[(leaves() + index) * trees() + tree] = value;
}

// The highest of the leaves start..end, or NONE if there are none.
fn highest(tree: u32, start: u32, end: u32) -> Int {
    var best = NONE;
    var low = leaves() + start;
    var high = leaves() + end;
    while low < high {
        if (low & 1) == 1 {
            best = max(best, node(low, tree));
        }
        if (high & 1) == 1 {
            best = max(best, node(high - 1, tree));
        }
        low = (low + 1) / 2;
        high /= 2;
    }
    return best;
}

fn join(row: u32, tree: u32) {
    tables[row * trees() + tree] = max(node(2 * row, tree), node(2 * row + 1, tree));
}

// Fills in the nodes from row SIDE to the leaves. An invocation has the branch below one of the rows
// SIDE..2·SIDE (y) of one tree (x) to itself, so it reads only what it wrote, and leaves.
@compute @workgroup_size(SIDE, SIDE)
fn grow(@builtin(global_invocation_id) id: vec3u) {
    let widest = select(0, (1u << firstLeadingBit(leaves())) / SIDE, id.x < trees());
    for (var width = widest; width > 0; width /= 2) {
        let start = (SIDE + id.y) * width;
        for (var row = start; row < min(start + width, leaves()); row++) {
            join(row, id.x);
        }
    }
}

// Fills in the few rows above those branches. An invocation takes a tree.
@compute @workgroup_size(SIDE)
fn crown(@builtin(global_invocation_id) id: vec3u) {
    for (var row = min(SIDE, leaves()) - 1; id.x < trees() && row > 0; row--) {
        join(row, id.x);
    }
}
