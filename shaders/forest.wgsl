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

// Fills in the nodes above the leaves. A workgroup takes SIDE trees (x), a level at a time.
@compute @workgroup_size(SIDE, SIDE)
fn grow(@builtin(global_invocation_id) id: vec3u) {
    for (var level = 1u << firstLeadingBit(leaves()); level > 0; level /= 2) {
        let end = select(0, min(2 * level, leaves()), id.x < trees());
        for (var row = level + id.y; row < end; row += SIDE) {
            tables[row * trees() + id.x] = max(node(2 * row, id.x), node(2 * row + 1, id.x));
        }
        storageBarrier();
    }
}
