/* Bad sizes, weights, enum values, options, moves and permutations. */

#define _POSIX_C_SOURCE 200809L
#include "test.h"

#include <math.h>
#include <sys/resource.h>

#define INVALID(call, text) FAILS(call, ER_ERROR_INVALID_ARGUMENT, text)

static void sizes(void) {
    /* On the heap, so that Valgrind sees a read past the one entry. */
    void *one = calloc(1, 8);
    const size_t bad[] = {0, 1000001, (size_t)1 << 31, SIZE_MAX / 2 + 1, SIZE_MAX};
    er_instance *made = NULL;
    for (size_t at = 0; at < COUNT(bad); at++) {
        size_t n = bad[at];
#define REFUSED(call) FAILS(call, ER_ERROR_SIZE, "out of range")
        REFUSED(er_lop_from_i32(n, one, &made));
        REFUSED(er_lop_from_i64(n, one, &made));
        REFUSED(er_lop_from_f64(n, one, &made));
        REFUSED(er_tsp_from_i32(n, one, &made));
        REFUSED(er_tsp_from_i64(n, one, &made));
        REFUSED(er_tsp_from_f64(n, one, &made));
        REFUSED(er_qap_from_i32(n, one, one, &made));
        REFUSED(er_qap_from_i64(n, one, one, &made));
        REFUSED(er_qap_from_f64(n, one, one, &made));
        REFUSED(er_tsp_from_points(n, 2, one, ER_METRIC_EXACT, &made));
        REFUSED(er_instance_generate(ER_PROBLEM_TSP, n, 0, &made));
        REFUSED(er_instance_from_callback(n, 0, 0, rugged, NULL, &made));
    }
    INVALID(er_tsp_from_points(1, 1, one, ER_METRIC_EXACT, &made), "expected 2 or 3");
    INVALID(er_tsp_from_points(2, SIZE_MAX, one, ER_METRIC_EXACT, &made), "expected 2 or 3");
    FAILS(er_instance_read_memory(one, SIZE_MAX, NULL, 0, &made), ER_ERROR_SIZE, "cannot have");
    EXPECT(made == NULL);
    free(one);
}

static void weights(void) {
    const double fine[] = {0, 1, 1, 0}, nan[] = {0, 1, NAN, 0}, endless[] = {0, INFINITY, 1, 0};
    const int32_t lopsided[] = {0, 1, 2, 0};
    const int64_t huge[] = {0, INT64_MIN, INT64_MIN, 0};
    er_instance *made = NULL;
    FAILS(er_lop_from_f64(2, nan, &made), ER_ERROR_INVALID_WEIGHTS, "[1][0]");
    FAILS(er_tsp_from_f64(2, endless, &made), ER_ERROR_INVALID_WEIGHTS, "[0][1]");
    FAILS(er_qap_from_f64(2, fine, nan, &made), ER_ERROR_INVALID_WEIGHTS, "second matrix");
    FAILS(er_tsp_from_points(2, 2, nan, 0, &made), ER_ERROR_INVALID_WEIGHTS, "not a finite");
    FAILS(er_tsp_from_i32(2, lopsided, &made), ER_ERROR_INVALID_WEIGHTS, "asymmetric");
    FAILS(er_lop_from_i64(2, huge, &made), ER_ERROR_OVERFLOW, "2^61");
    FAILS(er_tsp_from_i64(2, huge, &made), ER_ERROR_OVERFLOW, "2^61");
    FAILS(er_qap_from_i64(2, huge, huge, &made), ER_ERROR_OVERFLOW, "2^61");
    EXPECT(made == NULL);
}

static void enums_and_options(void) {
    er_instance *qap = generated(ER_PROBLEM_QAP, 6), *made;
    er_options *options = with_starts(3);
    er_result *before = solved(qap, options);
    const size_t s[] = {0, 1, 2, 3, 4, 5}, repeated[] = {0, 1, 1, 3, 4, 5};
    const double point[] = {0, 0};
    const int32_t bad[] = {-1, 99, 256, INT32_MIN, INT32_MAX};
    er_backend backend;
    char *text;
    for (size_t at = 0; at < COUNT(bad); at++) {
        int32_t v = bad[at];
        INVALID(er_options_set_algorithm(options, v), "er_algorithm");
        INVALID(er_options_set_backend(options, v), "er_backend");
        INVALID(er_options_set_descent(options, v), "er_pick");
        INVALID(er_options_set_jump(options, v), "er_pick");
        INVALID(er_options_set_order(options, v), "er_order");
        INVALID(er_tsp_from_points(1, 2, point, v, &made), "er_metric");
        INVALID(er_instance_generate(v, 5, 0, &made), "er_problem");
        INVALID(er_instance_read("samples/small.lop", v, &made), "er_problem");
        INVALID(er_instance_read_memory("1 0", 3, NULL, v, &made), "er_problem");
        INVALID(er_instance_from_callback(5, v, 0, rugged, NULL, &made), "er_sense");
        INVALID(er_instance_from_callback(5, 0, v, rugged, NULL, &made), "er_operator");
        INVALID(er_solution_write(qap, s, 6, v, "never"), "er_format");
        INVALID(er_solution_write_string(qap, s, 6, v, &text), "er_format");
        EXPECT(!er_backend_is_available(v) && !strcmp(er_backend_name(v), "unknown"));
        EXPECT(!strcmp(er_stop_reason_name(v), "unknown"));
    }
    INVALID(er_instance_generate(ER_PROBLEM_AUTO, 5, 0, &made), "name the problem");
    INVALID(er_instance_generate(ER_PROBLEM_CUSTOM, 5, 0, &made), "er_problem");
    INVALID(er_backend_from_name("sse9", &backend), "scalar, portable");
    /* Valgrind's CPU has no AVX-512, so this is reached on any machine. */
    if (!er_backend_is_available(ER_BACKEND_AVX512)) {
        FAILS(er_options_set_backend(options, ER_BACKEND_AVX512), ER_ERROR_BACKEND_UNAVAILABLE,
              "it has scalar, portable");
    }

    INVALID(er_options_set_starts(options, 0), "at least 1");
    INVALID(er_options_set_evaluations(options, 0), "at least 1");
    INVALID(er_options_set_no_improvement(options, 0), "at least 1");
    INVALID(er_options_set_threads(options, 4097), "4096");
    INVALID(er_options_set_first_start(options, UINT64_MAX), "first_start");
    INVALID(er_options_set_time_limit(options, -1), "time limit");
    INVALID(er_options_set_time_limit(options, NAN), "time limit");
    INVALID(er_options_set_real_target(options, NAN), "finite");
    INVALID(er_options_set_neighbors(options, -4), "ER_NEIGHBORS_");
    FAILS(er_options_set_initial(options, repeated, 6), ER_ERROR_NOT_A_PERMUTATION, "repeated");
    FAILS(er_options_set_initial(options, s, SIZE_MAX), ER_ERROR_SIZE, "cannot have");

    /* A warm start of another size shows only when it meets the instance. */
    er_result *after;
    er_state *state;
    OK(er_options_set_initial(options, s, 5));
    FAILS(er_solve(qap, options, &after), ER_ERROR_SIZE, "5 entries, expected 6");
    FAILS(er_state_new(qap, options, &state), ER_ERROR_SIZE, "5 entries, expected 6");
    OK(er_options_set_initial(options, NULL, 0));

    after = solved(qap, options);
    EXPECT(same_run(before, after));
    er_result_free(before);
    er_result_free(after);
    er_options_free(options);
    er_instance_free(qap);
}

static int calls_back(const er_move *move, void *state) {
    int64_t objective;
    FAILS(er_state_apply(state, move->i, move->j, NULL), ER_ERROR_IN_USE, "callback");
    FAILS(er_state_get_objective(state, &objective), ER_ERROR_IN_USE, "callback");
    return 1;
}

static void moves_and_permutations(er_problem problem) {
    enum { N = 6 };
    er_instance *instance = generated(problem, N);
    const size_t start[N] = {3, 0, 5, 1, 4, 2};
    const size_t repeated[N] = {1, 0, 2, 3, 4, 4}, beyond[N] = {1, 2, 3, 4, 5, 6};
    er_state *state;
    er_move best, again;
    size_t s[N];
    int64_t value = 77, gains[N * N] = {77};
    char *text;
    OK(er_state_new(instance, NULL, &state));
    OK(er_state_set_permutation(state, start, N));
    OK(er_state_best_move(state, &best));

    /* No moves for any problem, then one for the TSP and the QAP, then two for the TSP alone. */
    const size_t bad[][2] = {{2, 2}, {1, N}, {N, 1}, {SIZE_MAX, 0}, {1, SIZE_MAX},
                             {3, 1}, {0, 2}, {1, N - 1}};
    size_t count = problem == ER_PROBLEM_LOP ? 5 : problem == ER_PROBLEM_QAP ? 6 : 8;
    for (size_t at = 0; at < count; at++) {
        size_t i = bad[at][0], j = bad[at][1];
        er_move firsts[] = {{1, 2, 0}, {i, j, 0}}, seconds[] = {{7, 7, 7}, {7, 7, 7}};
#define NO_MOVE(call) FAILS(call, ER_ERROR_NO_SUCH_MOVE, "is not a move for n = 6")
        NO_MOVE(er_state_gain(state, i, j, &value));
        NO_MOVE(er_state_apply(state, i, j, &value));
        NO_MOVE(er_state_best_second_move(state, i, j, seconds));
        NO_MOVE(er_state_best_second_moves(state, firsts, 2, seconds));
        EXPECT(seconds[0].i == 7);
    }

#define NO_ORDER(call, text) FAILS(call, ER_ERROR_NOT_A_PERMUTATION, text)
    NO_ORDER(er_state_set_permutation(state, repeated, N), "4 is repeated at position 5");
    NO_ORDER(er_state_set_permutation(state, beyond, N), "6 at position 5");
    NO_ORDER(er_instance_evaluate(instance, repeated, N, &value), "4 is repeated");
    NO_ORDER(er_solution_write(instance, beyond, N, ER_FORMAT_LIST, "never"), "6 at position 5");
    NO_ORDER(er_solution_write_string(instance, beyond, N, ER_FORMAT_LIST, &text), "6 at position");
    FAILS(er_state_set_permutation(state, start, N + 1), ER_ERROR_SIZE, "7 entries, expected 6");
    FAILS(er_state_get_permutation(state, s, N - 1), ER_ERROR_SIZE, "5 entries, expected 6");
    FAILS(er_instance_evaluate(instance, start, SIZE_MAX, &value), ER_ERROR_SIZE, "expected 6");
    FAILS(er_state_gain_matrix(state, gains, N), ER_ERROR_SIZE, "expected 36");
    FAILS(er_state_best_moves(state, SIZE_MAX, &again, &count), ER_ERROR_SIZE, "cannot have");
    INVALID(er_state_gain_matrix(state, (int64_t *)((uintptr_t)gains + 1), N * N), "aligned");
    if (problem != ER_PROBLEM_LOP) INVALID(er_state_lop_swap_gains(state, gains, N * N), "LOP");
    OK(er_state_best_move_where(state, calls_back, state, &again));

    /* Nothing was written, and nothing moved. */
    EXPECT(value == 77 && gains[0] == 77 && !fopen("never", "r"));
    EXPECT(!memcmp(&best, &again, sizeof best));
    OK(er_state_get_permutation(state, s, N));
    OK(er_state_get_objective(state, &value));
    EXPECT(!memcmp(s, start, sizeof s) && value == evaluated(instance, start));
    er_state_free(state);
    er_instance_free(instance);
}

/* All the neighbors of a million elements would take 48 TB. */
static void impossible_memory(void) {
    er_instance *wide;
    er_options *options = with_starts(1);
    er_state *state;
    er_result *result;
    OK(er_instance_from_callback(1000000, 0, ER_OPERATOR_INSERT, rugged, NULL, &wide));
    OK(er_options_set_neighbors(options, ER_NEIGHBORS_ALL));
    FAILS(er_state_new(wide, options, &state), ER_ERROR_OUT_OF_MEMORY, "out of memory");
    FAILS(er_solve(wide, options, &result), ER_ERROR_OUT_OF_MEMORY, "out of memory");
    er_options_free(options);
    er_instance_free(wide);
}

void test_faults(void) {
    sizes();
    weights();
    enums_and_options();
    moves_and_permutations(ER_PROBLEM_LOP);
    moves_and_permutations(ER_PROBLEM_TSP);
    moves_and_permutations(ER_PROBLEM_QAP);
    impossible_memory();
}

/* Runs alone, and not under Valgrind, since it limits the whole process to 256 MB. */
void test_memory_cap(void) {
    enum { N = 6000 };
    EXPECT(!setrlimit(RLIMIT_AS, &(struct rlimit){256 << 20, 256 << 20}));
    int32_t *matrix = calloc(N * N, sizeof *matrix);
    er_instance *made;
    EXPECT(matrix);
    FAILS(er_lop_from_i32(N, matrix, &made), ER_ERROR_OUT_OF_MEMORY, "out of memory");
    FAILS(er_instance_generate(ER_PROBLEM_QAP, N, 0, &made), ER_ERROR_OUT_OF_MEMORY, "MB");
    free(matrix);

    /* States are made until one is refused; those before it still work. */
    er_instance *lop = generated(ER_PROBLEM_LOP, 1000);
    er_state *states[200];
    size_t count = 0;
    er_status last = ER_OK;
    while (count < COUNT(states) && !(last = er_state_new(lop, NULL, &states[count]))) count++;
    EXPECT(last == ER_ERROR_OUT_OF_MEMORY && strstr(er_last_error(), "out of memory"));
    EXPECT(count > 0);
    OK(er_state_apply(states[count - 1], 0, 999, NULL));
    while (count > 0) er_state_free(states[--count]);

    /* There is room for one thread, and none for the stacks or the tables of 4096. */
    er_options *options = with_starts(4096);
    er_result *result;
    OK(er_options_set_evaluations(options, 1));
    er_result_free(solved(lop, options));
    OK(er_options_set_threads(options, 4096));
    er_status status = er_solve(lop, options, &result);
    EXPECT(status == ER_ERROR_THREADS || status == ER_ERROR_OUT_OF_MEMORY);
    er_options_free(options);
    er_instance_free(lop);
}
