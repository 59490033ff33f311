/* Calls every function of version 0.1.0 and prints the answers that are fixed: see program.txt.
 * It runs in a scratch folder with a copy of ../files. */

#include <extended_reach.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition) expect(condition, #condition, __LINE__)
#define OK(call) EXPECT((call) == ER_OK)

enum { N = 12 };

static const size_t ORDER[] = {2, 0, 1};

static void expect(bool holds, const char *condition, int line) {
    if (holds) return;
    fprintf(stderr, "program.c:%d: %s (last error: %s)\n", line, condition, er_last_error());
    exit(1);
}

static void print_order(const size_t *s, size_t n) {
    for (size_t at = 0; at < n; at++) printf(" %zu", s[at]);
    printf("\n");
}

static void print_counters(const er_counters *c) {
    printf("  counters %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64
           " %" PRIu64 "\n",
           c->evaluations, c->starts, c->steps, c->local_optima, c->jumps, c->consecutive_optima,
           c->sideways_moves);
}

static void print_move(const char *what, er_move move) {
    printf("  %s %zu %zu %" PRId64 "\n", what, move.i, move.j, move.gain);
}

/* Prints the facts of an instance, and frees it. */
static void describe(er_instance *instance) {
    const er_instance_info *info;
    OK(er_instance_get_info(instance, &info));
    printf("instance %zu %d %d %d %" PRIu32 " %d %s %s %zu", info->n, (int)info->problem,
           (int)info->sense, (int)info->move_operator, info->decimals, info->is_exact,
           info->labels ? info->labels[1] : "-",
           info->position_labels ? info->position_labels[1] : "-", info->warning_count);
    if (info->name) printf(" %s", info->name);
    if (info->n == 3) {
        int64_t objective;
        double real;
        OK(er_instance_evaluate(instance, ORDER, 3, &objective));
        OK(er_instance_to_real(instance, objective, &real));
        printf(" %" PRId64 " %.6f", objective, real);
    }
    printf("\n");
    er_instance_free(instance);
}

static void library(void) {
    er_backend backend;
    EXPECT(strchr(er_version(), '.') && ER_VERSION_MAJOR + ER_VERSION_MINOR + ER_VERSION_PATCH > 0);
    EXPECT(er_backend_is_available(er_backend_fastest()));
    for (er_backend each = ER_BACKEND_AUTO; each <= ER_BACKEND_GPU; each++) {
        OK(er_backend_from_name(er_backend_name(each), &backend));
        printf("backend %d %s\n", (int)backend, er_backend_name(each));
    }
    for (er_stop_reason each = ER_STOP_TIME_LIMIT; each <= ER_STOP_OPTIMAL; each++)
        printf("stop %d %s\n", (int)each, er_stop_reason_name(each));
}

static void arrays(void) {
    const int32_t narrow[] = {0, 1, 2, 1, 0, 4, 2, 4, 0};
    const int64_t wide[] = {0, 3, 5, 3, 0, 7, 5, 7, 0};
    const double real[] = {0, 1.5, 2, 1.5, 0, 4.25, 2, 4.25, 0};
    const double points[] = {0, 0, 3.2, 4.1, 10.5, 1};
    er_instance *made[9];
    OK(er_lop_from_i32(3, narrow, &made[0]));
    OK(er_lop_from_i64(3, wide, &made[1]));
    OK(er_lop_from_f64(3, real, &made[2]));
    OK(er_tsp_from_i32(3, narrow, &made[3]));
    OK(er_tsp_from_i64(3, wide, &made[4]));
    OK(er_tsp_from_f64(3, real, &made[5]));
    OK(er_qap_from_i32(3, narrow, narrow, &made[6]));
    OK(er_qap_from_i64(3, wide, wide, &made[7]));
    OK(er_qap_from_f64(3, real, real, &made[8]));
    for (size_t at = 0; at < 9; at++) describe(made[at]);
    for (er_metric metric = ER_METRIC_EXACT; metric <= ER_METRIC_GREAT_CIRCLE; metric++) {
        OK(er_tsp_from_points(3, 2, points, metric, made));
        describe(*made);
    }
    EXPECT(er_lop_from_i32(3, NULL, made) == ER_ERROR_NULL_POINTER && *er_last_error());
    EXPECT(er_lop_from_i32(0, narrow, made) == ER_ERROR_SIZE);
}

static void files(void) {
    static const char table[] = ",a,b,c\na,0,1,2\nb,3,0,4\nc,5,6,0\n";
    er_instance *instance;
    er_solution *solution;
    FILE *file = fopen("table.csv", "w");
    EXPECT(file && fputs(table, file) >= 0 && !fclose(file));
    OK(er_qap_read_tables("table.csv", "table.csv", &instance));
    describe(instance);

    OK(er_instance_read("workshop.csv", ER_PROBLEM_AUTO, &instance));
    OK(er_solution_read(instance, "solutions/workshop.csv", &solution));
    printf("solution %" PRId64 " %.1f %d %zu:", solution->objective, solution->real_objective,
           solution->was_inverted, solution->warning_count);
    print_order(solution->permutation, solution->n);
    er_solution_free(solution);
    describe(instance);

    OK(er_instance_read_memory(table, strlen(table), NULL, ER_PROBLEM_LOP, &instance));
    for (er_format format = ER_FORMAT_AUTO; format <= ER_FORMAT_JSON; format++) {
        er_solution *read[2];
        char *text;
        OK(er_solution_write(instance, ORDER, 3, format, "answer"));
        OK(er_solution_read(instance, "answer", &read[0]));
        OK(er_solution_write_string(instance, ORDER, 3, format, &text));
        OK(er_solution_read_memory(instance, text, strlen(text), NULL, &read[1]));
        for (size_t at = 0; at < 2; at++) {
            EXPECT(!memcmp(read[at]->permutation, ORDER, sizeof ORDER));
            er_solution_free(read[at]);
        }
        er_string_free(text);
    }
    describe(instance);
    EXPECT(er_instance_read("absent", ER_PROBLEM_AUTO, &instance) == ER_ERROR_IO);
}

static int hear(const er_progress *progress, void *best) {
    EXPECT(progress->real_objective == (double)progress->objective && progress->seconds >= 0);
    EXPECT(progress->fraction <= 1 && progress->counters.starts <= 1000);
    *(int64_t *)best = progress->objective;
    return 0;
}

static void print_run(const er_instance *instance, const er_options *options) {
    er_result *r;
    OK(er_solve(instance, options, &r));
    EXPECT(!r->fallback && r->seconds >= 0 && r->threads >= 1 && r->backend != ER_BACKEND_AUTO);
    printf("run %" PRId64 " %.1f %s %" PRIu64 " %d:", r->objective, r->real_objective,
           r->objective_text, r->best_start, (int)r->stop_reason);
    print_order(r->permutation, r->n);
    print_counters(&r->counters);
    printf("  ranks");
    for (size_t at = 0; at < r->jump_rank_count; at++)
        if (r->jump_ranks[at]) printf(" %zu=%" PRIu64, at, r->jump_ranks[at]);
    printf("\n  improvements");
    for (size_t at = 0; at < r->improvement_count; at++) {
        er_improvement each = r->improvements[at];
        EXPECT(each.seconds <= r->seconds);
        printf(" %" PRId64 "@%" PRIu64, each.objective, each.evaluations);
    }
    printf("\n");
    er_result_free(r);
}

static void runs(const er_instance *instance, size_t n) {
    er_options *options, *copy;
    er_cancel *cancel;
    er_result *result;
    int64_t objective, heard = 0;
    OK(er_options_new(&options));
    OK(er_options_set_starts(options, 4));
    /* Of the default algorithm, only this is fixed. */
    OK(er_solve(instance, options, &result));
    OK(er_instance_evaluate(instance, result->permutation, n, &objective));
    EXPECT(result->n == n && result->objective == objective);
    er_result_free(result);

    OK(er_options_set_algorithm(options, ER_ALGORITHM_MS));
    OK(er_options_set_seed(options, 3));
    OK(er_options_set_progress(options, hear, &heard));
    OK(er_solve(instance, options, &result));
    EXPECT(heard != 0);
    print_run(instance, options);
    OK(er_options_set_algorithm(options, ER_ALGORITHM_MS_ER));
    print_run(instance, options);

    OK(er_options_clone(options, &copy));
    OK(er_options_clear_limits(copy));
    OK(er_options_set_time_limit(copy, 600));
    OK(er_options_set_evaluations(copy, 2000 * n * n));
    OK(er_options_set_no_improvement(copy, 3));
    OK(er_options_set_backend(copy, ER_BACKEND_PORTABLE));
    OK(er_options_set_threads(copy, 2));
    OK(er_options_set_first_start(copy, 5));
    OK(er_options_set_initial(copy, result->permutation, n));
    OK(er_options_set_descent(copy, ER_PICK_FIRST));
    OK(er_options_set_jump(copy, ER_PICK_FIRST));
    OK(er_options_set_order(copy, ER_ORDER_RANDOM));
    OK(er_options_set_sideways(copy, 2));
    OK(er_options_set_neighbors(copy, ER_NEIGHBORS_ADAPTIVE));
    print_run(instance, copy);
    er_options_free(copy);

    OK(er_options_set_neighbors(options, ER_NEIGHBORS_DEFAULT));
    OK(er_options_set_target(options, result->objective));
    print_run(instance, options);
    OK(er_options_set_real_target(options, result->real_objective));
    OK(er_options_set_order(options, ER_ORDER_WORST_FIRST));
    print_run(instance, options);
    er_result_free(result);

    OK(er_cancel_new(&cancel));
    OK(er_cancel_trigger(cancel));
    OK(er_options_clear_limits(options));
    OK(er_options_set_cancel(options, cancel));
    er_cancel_free(cancel);
    OK(er_solve(instance, options, &result));
    EXPECT(result->stop_reason == ER_STOP_CANCELLED);
    er_result_free(result);
    er_options_free(options);
}

static int begins_at(const er_move *move, void *position) { return move->i == *(size_t *)position; }

static void print_digest(const char *what, const int64_t *gains) {
    int64_t sum = 0;
    for (int at = 0; at < N * N; at++) sum += (at + 1) * gains[at];
    printf("  %s %" PRId64 "\n", what, sum);
}

static void kernels(const er_instance *instance, bool is_lop) {
    er_options *options;
    er_state *state;
    er_backend backend;
    er_move move, moves[3];
    const char *fallback;
    size_t s[N], count, position = 2;
    int64_t gain, applied, objective, gains[N * N];
    /* The caller allocates the counters, so the library must not write past them. */
    struct { er_counters counters; uint64_t fence; } work = {.fence = 42};

    OK(er_options_new(&options));
    OK(er_options_set_neighbors(options, ER_NEIGHBORS_ALL));
    OK(er_state_new(instance, options, &state));
    er_options_free(options);
    OK(er_state_get_backend(state, &backend, &fallback));
    EXPECT(er_backend_is_available(backend) && !fallback);
    for (size_t at = 0; at < N; at++) s[at] = at * 5 % N;
    OK(er_state_set_permutation(state, s, N));
    OK(er_state_gain(state, 1, 4, &gain));
    OK(er_state_apply(state, 1, 4, &applied));
    EXPECT(er_state_apply(state, 1, N, NULL) == ER_ERROR_NO_SUCH_MOVE);
    printf("state %" PRId64 " %" PRId64 "\n", gain, applied);

    OK(er_state_best_move(state, &move));
    print_move("best", move);
    OK(er_state_best_move_above(state, move.gain, &move));
    print_move("above", move);
    OK(er_state_first_move_above(state, 0, &move));
    print_move("first", move);
    OK(er_state_best_move_where(state, begins_at, &position, &move));
    print_move("where", move);
    OK(er_state_best_second_move(state, 2, 5, &move));
    print_move("second", move);
    OK(er_state_best_moves(state, 3, moves, &count));
    for (size_t at = 0; at < count; at++) print_move("top", moves[at]);
    OK(er_state_best_second_moves(state, moves, count, moves));
    for (size_t at = 0; at < count; at++) print_move("then", moves[at]);
    OK(er_state_gain_matrix(state, gains, N * N));
    print_digest("gains", gains);
    if (is_lop) {
        OK(er_state_lop_swap_gains(state, gains, N * N));
        print_digest("swaps", gains);
    }

    OK(er_state_descend(state, &work.counters));
    print_counters(&work.counters);
    OK(er_state_reach(state, &work.counters));
    print_counters(&work.counters);
    EXPECT(work.fence == 42);
    OK(er_state_get_objective(state, &objective));
    OK(er_state_get_permutation(state, s, N));
    printf("  end %" PRId64 ":", objective);
    print_order(s, N);
    er_state_free(state);
}

static int64_t scattered(const size_t *s, size_t n, void *modulus) {
    size_t sum = 1;
    for (size_t at = 1; at < n; at++) sum += (s[at - 1] * 7 + s[at] * at) % *(size_t *)modulus;
    return (int64_t)sum;
}

int main(void) {
    er_instance *instance;
    size_t modulus = 31;
    library();
    arrays();
    files();
    for (er_problem problem = ER_PROBLEM_LOP; problem <= ER_PROBLEM_QAP; problem++) {
        OK(er_instance_generate(problem, N, 1, &instance));
        kernels(instance, problem == ER_PROBLEM_LOP);
        er_instance_free(instance);
        /* Tours this long have a kernel of their own. */
        size_t n = problem == ER_PROBLEM_TSP ? 130 : 40;
        OK(er_instance_generate(problem, n, 1, &instance));
        runs(instance, n);
        describe(instance);
    }
    OK(er_instance_from_callback(N, ER_SENSE_MAXIMIZE, ER_OPERATOR_REVERSAL, scattered, &modulus,
                                 &instance));
    kernels(instance, false);
    runs(instance, N);
    describe(instance);
    return 0;
}
