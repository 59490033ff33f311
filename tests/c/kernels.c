/* Every call on a state against brute force, on every back end, at and away from local optima. */

#include "test.h"

enum { N = 11, MOST = N * N };

static bool is_listed(er_operator op, size_t n, size_t i, size_t j) {
    switch (op) {
    case ER_OPERATOR_ADJACENT_SWAP: return j == i + 1;
    case ER_OPERATOR_INSERT: return j != i && j + 1 != i;
    case ER_OPERATOR_TWO_OPT: return 1 <= i && i < j && !(i == 1 && j == n - 1);
    default: return i < j;
    }
}

static void swap(size_t *s, size_t i, size_t j) {
    size_t held = s[i];
    s[i] = s[j];
    s[j] = held;
}

static void rearrange(er_operator op, size_t *s, size_t i, size_t j) {
    if (op == ER_OPERATOR_INSERT) {
        for (; i < j; i++) swap(s, i, i + 1);
        for (; i > j; i--) swap(s, i, i - 1);
    } else if (op == ER_OPERATOR_REVERSAL || op == ER_OPERATOR_TWO_OPT) {
        for (; i < j; i++, j--) swap(s, i, j);
    } else {
        swap(s, i, j);
    }
}

static int64_t gain_of(const er_instance *of, er_operator op, const size_t *s, size_t i, size_t j) {
    size_t moved[N];
    memcpy(moved, s, sizeof moved);
    rearrange(op, moved, i, j);
    int64_t change = evaluated(of, moved) - evaluated(of, s);
    return info_of(of)->sense == ER_SENSE_MAXIMIZE ? change : -change;
}

static int by_rank(const void *left, const void *right) {
    const er_move *a = left, *b = right;
    if (a->gain != b->gain) return a->gain > b->gain ? -1 : 1;
    return a->i != b->i ? (a->i < b->i ? -1 : 1) : (a->j > b->j) - (a->j < b->j);
}

static size_t rank_all(const er_instance *instance, const size_t *s, er_move *moves) {
    er_operator op = info_of(instance)->move_operator;
    size_t count = 0;
    for (size_t i = 0; i < N; i++) {
        for (size_t j = 0; j < N; j++) {
            if (!is_listed(op, N, i, j)) continue;
            moves[count++] = (er_move){i, j, gain_of(instance, op, s, i, j)};
        }
    }
    qsort(moves, count, sizeof *moves, by_rank);
    return count;
}

static const er_move none = {0, 0, 0};

static bool same(er_move a, er_move b) { return !by_rank(&a, &b); }

static int ranks_after(const er_move *move, void *other) { return by_rank(move, other) > 0; }

static void first_degree(const er_instance *instance, er_state *state, const size_t *s) {
    er_move all[MOST], some[MOST], found, first = none;
    size_t count = rank_all(instance, s, all), written;
    int64_t gains[MOST], gain, bar = all[count / 2].gain;

    int32_t narrow[MOST];
    OK(er_state_gain_matrix(state, gains, MOST));
    OK(er_state_gain_matrix_i32(state, narrow, MOST));
    for (size_t at = 0; at < MOST; at++) EXPECT(narrow[at] == gains[at]);
    for (size_t at = 0; at < count; at++) {
        er_move m = all[at];
        OK(er_state_gain(state, m.i, m.j, &gain));
        EXPECT(gain == m.gain && gains[m.i * N + m.j] == gain && gains[m.i * N + m.i] == 0);
        bool is_earlier = same(first, none) || m.i * N + m.j < first.i * N + first.j;
        if (m.gain > bar && is_earlier) first = m;
    }
    OK(er_state_first_move_above(state, bar, &found));
    EXPECT(same(found, first));
    OK(er_state_best_move(state, &found));
    EXPECT(same(found, all[0]));
    OK(er_state_best_move_above(state, 0, &found));
    EXPECT(same(found, all[0].gain > 0 ? all[0] : none));
    OK(er_state_best_move_where(state, ranks_after, &all[3], &found));
    EXPECT(same(found, all[4]));
    OK(er_state_best_move_where(state, ranks_after, &all[count - 1], &found));
    EXPECT(same(found, none));
    for (size_t k = 1; k <= MOST; k += 8) {
        OK(er_state_best_moves(state, k, some, &written));
        EXPECT(written == (k < count ? k : count) && !memcmp(some, all, written * sizeof *all));
    }
    if (info_of(instance)->problem == ER_PROBLEM_LOP) {
        OK(er_state_lop_swap_gains(state, gains, MOST));
        OK(er_state_lop_swap_gains_i32(state, narrow, MOST));
        for (size_t at = 0; at < MOST; at++) {
            EXPECT(narrow[at] == gains[at]);
            EXPECT(gains[at] == gain_of(instance, ER_OPERATOR_SWAP, s, at / N, at % N));
        }
    }
}

static void second_degree(const er_instance *instance, er_state *state, const size_t *s) {
    er_move all[MOST], bulk[MOST], next[MOST], found;
    size_t count = rank_all(instance, s, all), moved[N];
    memcpy(bulk, all, count * sizeof *all);
    OK(er_state_best_second_moves(state, bulk, count, bulk));
    for (size_t at = 0; at < count; at++) {
        OK(er_state_best_second_move(state, all[at].i, all[at].j, &found));
        EXPECT(same(found, bulk[at]));
        if (at > 4 && at % 16) continue; /* brute force is slow under Valgrind */
        memcpy(moved, s, sizeof moved);
        rearrange(info_of(instance)->move_operator, moved, all[at].i, all[at].j);
        rank_all(instance, moved, next);
        EXPECT(same(found, all[at].gain + next[0].gain > 0 ? next[0] : none));
    }
}

/* Checks all answers at the state's permutation, which it returns in `s`, and that it stays. */
static void check_here(const er_instance *instance, er_state *state, size_t *s) {
    size_t after[N];
    int64_t objective;
    OK(er_state_get_permutation(state, s, N));
    first_degree(instance, state, s);
    second_degree(instance, state, s);
    OK(er_state_get_permutation(state, after, N));
    OK(er_state_get_objective(state, &objective));
    EXPECT(!memcmp(s, after, sizeof after) && objective == evaluated(instance, s));
}

static void walk(const er_instance *instance, er_backend backend) {
    const size_t start[N] = {7, 2, 9, 0, 4, 10, 1, 8, 3, 6, 5};
    er_options *options = with_starts(1);
    er_state *state;
    er_move all[MOST];
    er_counters counters;
    size_t s[N], expected[N];
    int64_t gain;
    OK(er_options_set_backend(options, backend));
    OK(er_options_set_initial(options, start, N));
    OK(er_options_set_neighbors(options, ER_NEIGHBORS_ALL));
    OK(er_state_new(instance, options, &state));

    /* The worst move, then descent to a local optimum. */
    er_move worst = all[rank_all(instance, start, all) - 1];
    memcpy(expected, start, sizeof start);
    rearrange(info_of(instance)->move_operator, expected, worst.i, worst.j);
    OK(er_state_apply(state, worst.i, worst.j, &gain));
    check_here(instance, state, s);
    EXPECT(gain == worst.gain && gain < 0 && !memcmp(s, expected, sizeof s));
    OK(er_state_descend(state, &counters));
    check_here(instance, state, s);
    rank_all(instance, s, all);
    EXPECT(all[0].gain <= 0 && counters.steps > 0 && counters.local_optima == 1 && !counters.jumps);

    /* Reach is one start of MS-ER. */
    er_result *result = solved(instance, options);
    OK(er_state_set_permutation(state, start, N));
    OK(er_state_reach(state, &counters));
    OK(er_state_get_permutation(state, s, N));
    EXPECT(!memcmp(s, result->permutation, sizeof s) && counters.jumps == result->counters.jumps);

    er_backend used;
    const char *fallback;
    OK(er_state_get_backend(state, &used, &fallback));
    bool is_custom = info_of(instance)->problem == ER_PROBLEM_CUSTOM;
    EXPECT((fallback != NULL) == (backend == ER_BACKEND_GPU && used != ER_BACKEND_GPU));
    EXPECT(used == (is_custom ? ER_BACKEND_SCALAR : fallback ? er_backend_fastest() : backend));
    er_result_free(result);
    er_state_free(state);
    er_options_free(options);
}

/* Lists longer than the state's own, and a state that outlives its instance. */
static void long_lists(void) {
    enum { WIDE = 70, ALL = (WIDE - 1) * (WIDE - 1) };
    static er_move all[ALL], listed[ALL];
    er_instance *lop = generated(ER_PROBLEM_LOP, WIDE);
    er_state *state;
    size_t count = 0;
    OK(er_state_new(lop, NULL, &state));
    er_instance_free(lop);
    OK(er_state_descend(state, NULL));
    for (size_t at = 0; at < WIDE * WIDE; at++) {
        er_move move = {at / WIDE, at % WIDE, 0};
        if (!is_listed(ER_OPERATOR_INSERT, WIDE, move.i, move.j)) continue;
        OK(er_state_gain(state, move.i, move.j, &move.gain));
        all[count++] = move;
    }
    qsort(all, ALL, sizeof *all, by_rank);
    const size_t lengths[] = {4096, 4097, 4500, ALL};
    for (size_t at = 0; at < COUNT(lengths); at++) {
        OK(er_state_best_moves(state, lengths[at], listed, &count));
        EXPECT(count == lengths[at] && !memcmp(listed, all, count * sizeof *all));
    }

    /* Worst first, so that the neighbors that win are in the second batch. */
    size_t winners = 0;
    for (size_t at = 0; at < ALL; at++) listed[at] = all[ALL - 1 - at];
    OK(er_state_best_second_moves(state, listed, ALL, listed));
    for (size_t at = 0; at < 700; at++) {
        er_move second;
        OK(er_state_best_second_move(state, all[at].i, all[at].j, &second));
        EXPECT(same(second, listed[ALL - 1 - at]));
        winners += !same(second, none);
    }
    EXPECT(winners > 0);
    er_state_free(state);
}

static void no_moves(er_problem problem, size_t n) {
    er_instance *tiny = generated(problem, n);
    er_state *state;
    er_move move = {1, 2, 3};
    size_t count;
    OK(er_state_new(tiny, NULL, &state));
    OK(er_state_reach(state, NULL));
    OK(er_state_best_moves(state, 1, &move, &count));
    OK(er_state_best_move(state, &move));
    EXPECT(count == 0 && same(move, none));
    er_state_free(state);
    er_instance_free(tiny);
}

void test_kernels(void) {
    for (er_problem problem = ER_PROBLEM_LOP; problem <= ER_PROBLEM_QAP; problem++) {
        er_instance *instance = generated(problem, N);
        for (er_backend backend = ER_BACKEND_SCALAR; backend <= ER_BACKEND_GPU; backend++) {
            if (backend != ER_BACKEND_GPU && !er_backend_is_available(backend)) continue;
            walk(instance, backend);
        }
        er_instance_free(instance);
        no_moves(problem, problem == ER_PROBLEM_TSP ? 3 : 1);
    }
    for (er_operator op = ER_OPERATOR_ADJACENT_SWAP; op <= ER_OPERATOR_TWO_OPT; op++) {
        er_instance *custom;
        OK(er_instance_from_callback(N, op % 2, op, rugged, NULL, &custom));
        walk(custom, op % 2 ? ER_BACKEND_GPU : ER_BACKEND_AUTO);
        er_instance_free(custom);
    }
    long_lists();
}
