// The QAP. `instance` holds A, its transpose, B and its transpose, so that reads run along rows.
// Then come a mark for each position and for each element, and the linear costs if there are any.
// Where the objective is maximized, A and those costs are negated.
//
// `tables` holds G and then the gains of all swaps. G[i][e] is the sum over all positions q of
// A[i][q]·B[e][s_q] + A[q][i]·B[s_q][e], and four of its entries give the gain of a swap. A first
// move adds two outer products to G, so a second move takes one stored gain and two products.
// A lane is a column j. Gains fit `Int` but their terms need not: WGSL's integers wrap.
//
// The file that uses this one says what is to be done: `changes()` and `change(index)` for G to
// follow, whether the table of gains `is_stale()`, and how a second move ranks as a `candidate`.

// The method's u and x of a position, and v and y of its element.
alias Factors = vec4<Int>;

// Whole starts have a permutation and tables each. This is the one at hand.
var<private> slot: u32;

var<workgroup> row_factors: array<Factors, LANES>;
var<workgroup> row_marks: array<u32, LANES>;

// The mark of an empty row. That of a pinned one is BARRED, and two positions can be swapped if their
// marks add up to less.
const EMPTY = 1u;
const BARRED = 2u;

fn entry(matrix: u32, row: u32, column: u32) -> Int {
    return instance[(matrix * job.n + row) * job.n + column];
}

// A[i][j] and A[j][i].
fn a_both_ways(i: u32, j: u32) -> vec2<Int> {
    return vec2(entry(0, i, j), entry(1, i, j));
}

// B[e][f] and B[f][e].
fn b_both_ways(e: u32, f: u32) -> vec2<Int> {
    return vec2(entry(2, e, f), entry(3, e, f));
}

fn total(terms: vec2<Int>) -> Int {
    return terms.x + terms.y;
}

fn element_at(position: u32) -> u32 {
    return order[slot * job.n + position];
}

fn g_cell(i: u32, e: u32) -> u32 {
    return (2 * slot * job.n + i) * job.n + e;
}

fn gain_cell(i: u32, j: u32) -> u32 {
    return g_cell(job.n + i, j);
}

fn g(i: u32, e: u32) -> Int {
    if arrayLength(&instance) > (4 * job.n + 2) * job.n {
        return tables[g_cell(i, e)] + entry(4, 2 + i, e);
    }
    return tables[g_cell(i, e)];
}

// The gain of swapping the elements e at i and f at j, by G as it stands.
fn swap_gain(i: u32, j: u32, e: u32, f: u32) -> Int {
    let of_a = entry(0, i, i) + entry(0, j, j) - total(a_both_ways(i, j));
    let of_b = entry(2, e, e) + entry(2, f, f) - total(b_both_ways(e, f));
    return g(i, e) + g(j, f) - g(i, f) - g(j, e) - of_a * of_b;
}

// Four entries of a row.
fn entries(matrix: u32, row: u32, columns: vec4u) -> vec4<Int> {
    return vec4(
        entry(matrix, row, columns.x),
        entry(matrix, row, columns.y),
        entry(matrix, row, columns.z),
        entry(matrix, row, columns.w),
    );
}

// Follows the changed positions in G: two outer products for each, and at first a whole matrix
// product. An invocation keeps 4 × 4 sums, a quarter of the table apart, to use each read 4 times.
@compute @workgroup_size(SIDE, SIDE)
fn follow(@builtin(global_invocation_id) id: vec3u) {
    slot = id.z;
    let quarter = (job.n + 3) / 4;
    if max(id.x, id.y) >= quarter || changes() == 0 {
        return;
    }
    let rows = id.y + quarter * vec4u(0, 1, 2, 3);
    let columns = id.x + quarter * vec4u(0, 1, 2, 3);
    let last = vec4(job.n - 1);
    var sums: array<vec4<Int>, 4>;
    for (var index = 0u; index < changes(); index++) {
        let placed = change(index);
        for (var transposed = 0u; transposed < 2; transposed++) {
            let of_a = entries(transposed, placed.position, min(rows, last));
            var of_b = entries(2 + transposed, placed.after, min(columns, last));
            if placed.before != ABSENT {
                of_b -= entries(2 + transposed, placed.before, min(columns, last));
            }
            sums[0] += of_a.x * of_b;
            sums[1] += of_a.y * of_b;
            sums[2] += of_a.z * of_b;
            sums[3] += of_a.w * of_b;
        }
    }
    let is_blank = change(0).position == 0 && change(0).before == ABSENT;
    for (var y = 0; y < 4; y++) {
        for (var x = 0; x < 4; x++) {
            if max(rows[y], columns[x]) < job.n {
                let cell = g_cell(rows[y], columns[x]);
                tables[cell] = select(tables[cell], Int(0), is_blank) + sums[y][x];
            }
        }
    }
}

@compute @workgroup_size(SIDE, SIDE)
fn tabulate(@builtin(global_invocation_id) id: vec3u) {
    slot = id.z;
    if id.y < id.x && id.x < job.n && is_stale() {
        tables[gain_cell(id.y, id.x)] = swap_gain(id.y, id.x, element_at(id.y), element_at(id.x));
    }
}

fn is_swapped(first: First, position: u32) -> bool {
    return position == first.k || position == first.l;
}

fn element(first: First, position: u32) -> u32 {
    return element_at(select(position, first.k + first.l - position, is_swapped(first, position)));
}

fn mark(first: First, position: u32) -> u32 {
    return u32(entry(4, 0, position) + entry(4, 1, element(first, position)));
}

fn factors(first: First, position: u32) -> Factors {
    let e = element(first, position);
    return Factors(
        a_both_ways(first.k, position) - a_both_ways(first.l, position),
        b_both_ways(element_at(first.l), e) - b_both_ways(element_at(first.k), e),
    );
}

// What the first move adds to the gain of a swap.
fn correction(at_i: Factors, at_j: Factors) -> Int {
    let difference = at_i - at_j;
    return total(difference.xy * difference.zw);
}

// The swap of any two positions of the neighbor.
fn swap_after(first: First, i: u32, j: u32) -> Best {
    let gain = swap_gain(i, j, element(first, i), element(first, j))
        + correction(factors(first, i), factors(first, j));
    let is_barred = i == j || mark(first, i) + mark(first, j) >= BARRED;
    return candidate(first, select(gain, NONE, is_barred), min(i, j), max(i, j));
}

fn first_gain(k: u32, l: u32) -> Int {
    return tables[gain_cell(k, l)];
}

fn best_row(first: First, tile: u32, lane: u32) -> Best {
    // Spare lanes repeat the last column: they must reach the barriers.
    let j = min(tile * LANES + lane, job.n - 1);
    let at_j = factors(first, j);
    var best = better(swap_after(first, first.k, j), swap_after(first, first.l, j));
    let j_mark = select(mark(first, j), BARRED, is_swapped(first, j));
    // Empty positions come last, and none is the first end of a swap.
    for (var top = 0u; top <= tile * LANES && u32(entry(4, 0, top)) != EMPTY; top += LANES) {
        let own = min(top + lane, job.n - 1);
        row_factors[lane] = factors(first, own);
        row_marks[lane] = select(mark(first, own), BARRED, is_swapped(first, own));
        workgroupBarrier();
        for (var i = top; i < min(top + LANES, j); i++) {
            if row_marks[i - top] + j_mark < BARRED {
                let gain = tables[gain_cell(i, j)] + correction(row_factors[i - top], at_j);
                best = better(best, candidate(first, gain, i, j));
            }
        }
        workgroupBarrier();
    }
    return best;
}

fn second_gain(first: First, i: u32, j: u32) -> Int {
    return select(NONE, swap_after(first, i, j).gain, i < j);
}
