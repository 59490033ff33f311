/* Calls every function that commit e303316 added, and prints the answers that are fixed: see
 * program.txt. It runs in a scratch folder with a copy of ../files. */

#include <extended_reach.h>

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition) expect(condition, #condition, __LINE__)
#define OK(call) EXPECT((call) == ER_OK)

static const size_t ORDER[] = {2, 0, 1};

static void expect(bool holds, const char *condition, int line) {
    if (holds) return;
    fprintf(stderr, "program.c:%d: %s (last error: %s)\n", line, condition, er_last_error());
    exit(1);
}

/* Prints the facts of an instance and a run of ms-er on it, and frees it. */
static void describe(const char *what, er_instance *instance) {
    const er_instance_info *info;
    er_options *options;
    er_result *r;
    OK(er_instance_get_info(instance, &info));
    printf("%s: n %zu, problem %d, sense %d, operator %d, decimals %" PRIu32 ", sizes %zu %zu, %s\n",
           what, info->n, (int)info->problem, (int)info->sense, (int)info->move_operator,
           info->decimals, info->sizes[0], info->sizes[1], info->read_as ? "read" : "made");

    OK(er_options_new(&options));
    OK(er_options_set_algorithm(options, ER_ALGORITHM_MS_ER));
    OK(er_options_set_starts(options, 3));
    OK(er_options_set_adapter(options, "0"));
    OK(er_options_set_adapter(options, NULL));
    OK(er_options_set_gpu_memory(options, 0));
    OK(er_solve(instance, options, &r));
    for (size_t at = 0; at < r->warning_count; at++) EXPECT(*r->warnings[at]);
    EXPECT(!r->adapter && r->gpu_submissions == 0);
    printf("  %s %s, %" PRIu64 " evaluations:", r->strategy, r->objective_text,
           r->counters.evaluations);
    for (size_t at = 0; at < r->n; at++) printf(" %zu", r->permutation[at]);
    printf("\n");
    er_result_free(r);
    er_options_free(options);
    er_instance_free(instance);
}

static void graphs(void) {
    const size_t from[] = {0, 1, 2, 3, 4, 0, 2}, to[] = {1, 2, 3, 4, 0, 1, 0};
    const int32_t narrow[] = {3, 2, 5, 4, 1, 1, 6};
    const int64_t wide[] = {3, 2, 5, 4, 1, 1, INT64_C(1) << 40};
    const double real[] = {0.5, 2, 1.25, 4, 1, 1, 3};
    const size_t order[] = {4, 3, 0, 1, 2};
    er_instance *made;
    er_arc arcs[7];
    size_t count;
    int64_t objective, against;

    OK(er_graph_from_i32(5, 7, from, to, narrow, &made));
    OK(er_instance_evaluate(made, order, 5, &objective));
    OK(er_instance_against(made, objective, &against));
    OK(er_instance_backward_arcs(made, order, 5, NULL, 0, &count));
    printf("%zu arcs against, of weight %" PRId64 ":", count, against);
    OK(er_instance_backward_arcs(made, order, 5, arcs, 7, &count));
    for (size_t at = 0; at < count; at++)
        printf(" %zu>%zu=%" PRId64, arcs[at].from, arcs[at].to, arcs[at].weight);
    printf("\n");
    describe("graph i32", made);
    OK(er_graph_from_i32(5, 7, from, to, NULL, &made));
    describe("graph without weights", made);
    OK(er_graph_from_i64(5, 7, from, to, wide, &made));
    describe("graph i64", made);
    OK(er_graph_from_f64(5, 7, from, to, real, &made));
    describe("graph f64", made);

    const size_t candidates[] = {3, 0, 1, 2, 0, 2, 3, 1}, lengths[] = {4, 3, 1};
    const uint64_t voters[] = {3, 2, 9};
    const uint8_t is_tied[] = {0, 0, 0, 0, 0, 1, 0, 0};
    OK(er_lop_from_rankings(4, 3, candidates, lengths, voters, is_tied, &made));
    describe("ballots", made);
    OK(er_lop_from_rankings(4, 2, candidates, NULL, NULL, NULL, &made));
    describe("whole ballots", made);
}

static void routes(void) {
    const int32_t narrow[] = {0, 1, INT32_MAX, 7, 2, 0, 3, 9, 8, 4, 0, 5, 6, 9, 9, 0};
    const int64_t wide[] = {0, 1, INT64_MAX, 7, 2, 0, 3, 9, 8, 4, 0, 5, 6, 9, 9, 0};
    const double real[] = {0, 1.5, INFINITY, 7, 2, 0, 3, 9, 8, 4, 0, 5.25, 6, 9, 9, 0};
    const size_t closed[] = {0, 2, 1, 3};
    const er_edge edges[] = {{.from = 2, .to = 9}, {9, 4}};
    er_instance *made, *path, *fixed;
    int64_t objective;

    OK(er_route_from_i32(4, narrow, &made));
    EXPECT(er_instance_evaluate(made, closed, 4, &objective) == ER_ERROR_CONSTRAINT);
    describe("route i32", made);
    OK(er_route_from_i64(4, wide, &made));
    describe("route i64", made);
    OK(er_route_from_f64(4, real, &made));
    describe("route f64", made);
    OK(er_route_read("gaps.csv", -1, &made));
    describe("missing roads", made);

    OK(er_instance_read("one-way.csv", ER_PROBLEM_TSP, &made));
    OK(er_route_path(made, 3, SIZE_MAX, &path));
    OK(er_route_with_fixed_edges(path, edges, 2, &fixed));
    describe("one-way", made);
    describe("path", path);
    describe("fixed edges", fixed);
}

static void layouts(void) {
    const int32_t a32[] = {0, 2, 1, 0}, b32[] = {0, 1, 5, 1, 0, 3, 5, 3, 0};
    const int64_t a64[] = {0, 2, 1, 0}, b64[] = {0, 1, 5, 1, 0, 3, 5, 3, 0};
    const double a[] = {0, 2.5, 1, 0}, b[] = {0, 1, 5, 1, 0, 3, 5, 3, 0};
    const int32_t costs32[] = {9, 8, 0, 7, 1, 9};
    const int64_t costs64[] = {9, 8, 0, 0, 9, 9};
    const double costs[] = {0.5, 8, 9, 7, 9, 0.25};
    const er_pin pins[] = {{.position = 1, .element = 6}, {4, 0}};
    er_instance *qap, *made;
    int64_t objective;

    OK(er_qap_with_sizes_i64(3, b64, 2, a64, &made));
    describe("layout i64", made);
    OK(er_qap_with_sizes_f64(2, a, 3, b, &made));
    describe("layout f64", made);
    OK(er_qap_with_sizes_i32(2, a32, 3, b32, &qap));
    OK(er_instance_evaluate(qap, ORDER, 3, &objective));
    printf("objective %" PRId64 "\n", objective);
    OK(er_qap_with_linear_i32(qap, costs32, 6, &made));
    describe("linear i32", made);
    OK(er_qap_with_linear_i64(qap, costs64, 6, &made));
    describe("linear i64", made);
    OK(er_qap_with_linear_f64(qap, costs, 6, &made));
    describe("linear f64", made);
    describe("layout i32", qap);

    OK(er_qap_read_tables_with("flows.csv", "places.csv", NULL, &qap));
    OK(er_qap_with_pins(qap, pins, 2, &made));
    describe("pins", made);
    OK(er_qap_with_sense(qap, ER_SENSE_MAXIMIZE, &made));
    describe("maximized", made);
    OK(er_qap_read_linear(qap, "rent.csv", &made));
    describe("rent", made);
    describe("two tables", qap);
}

static void reading(void) {
    static const char table[] = "0,4,-1,2\n1,0,2,7\n3,9,0,1\n5,2,6,0\n";
    er_read_options *options;
    er_instance *made;
    OK(er_read_options_new(&options));
    OK(er_read_options_set_format(options, ER_INPUT_POINTS));
    OK(er_read_options_set_column(options, ER_ROLE_NAME, "town"));
    OK(er_read_options_set_column(options, ER_ROLE_LAT, "north"));
    OK(er_read_options_set_column(options, ER_ROLE_LON, "3"));
    OK(er_read_options_set_decimal_mark(options, ','));
    OK(er_instance_read_with("towns.csv", options, &made));
    describe("towns", made);
    er_read_options_free(options);

    OK(er_read_options_new(&options));
    OK(er_read_options_set_problem(options, ER_PROBLEM_TSP));
    OK(er_read_options_set_missing(options, -1));
    OK(er_instance_read_memory_with(table, strlen(table), "table", options, &made));
    describe("table", made);
    er_read_options_free(options);

    const er_input_format formats[] = {ER_INPUT_AUTO,   ER_INPUT_MATRIX,  ER_INPUT_POINTS,
                                       ER_INPUT_ARCS,   ER_INPUT_BALLOTS, ER_INPUT_TSPLIB,
                                       ER_INPUT_QAPLIB, ER_INPUT_LOLIB,   ER_INPUT_DIMACS};
    const er_role roles[] = {ER_ROLE_NAME, ER_ROLE_X,    ER_ROLE_Y,  ER_ROLE_Z,     ER_ROLE_LAT,
                             ER_ROLE_LON,  ER_ROLE_FROM, ER_ROLE_TO, ER_ROLE_WEIGHT};
    for (int at = 0; at < 9; at++) EXPECT((int)formats[at] == at && (int)roles[at] == at);
    EXPECT(ER_ERROR_CONSTRAINT == 17);
}

static void kernels(void) {
    enum { N = 12 };
    er_instance *lop;
    er_state *state;
    er_counters work;
    er_move move;
    int32_t narrow[N * N];
    int64_t wide[N * N];
    OK(er_instance_generate(ER_PROBLEM_LOP, N, 1, &lop));
    OK(er_state_new(lop, NULL, &state));
    OK(er_state_gain_matrix(state, wide, N * N));
    OK(er_state_gain_matrix_i32(state, narrow, N * N));
    for (int at = 0; at < N * N; at++) EXPECT(narrow[at] == wide[at]);
    OK(er_state_lop_swap_gains(state, wide, N * N));
    OK(er_state_lop_swap_gains_i32(state, narrow, N * N));
    for (int at = 0; at < N * N; at++) EXPECT(narrow[at] == wide[at]);
    OK(er_state_walk(state, 5, NULL));
    OK(er_state_walk(state, 40, &work));
    OK(er_state_best_move(state, &move));
    EXPECT(work.steps >= 40 && move.gain <= 0);
    er_state_free(state);
    er_instance_free(lop);
}

int main(void) {
    EXPECT(!er_adapter_name(er_adapter_count()));
    graphs();
    routes();
    layouts();
    reading();
    kernels();
    return 0;
}
