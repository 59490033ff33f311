/* NULL for each pointer of each function. */

#include "test.h"

#define NO(name, call) FAILS(call, ER_ERROR_NULL_POINTER, "`" #name "` is NULL")

static const size_t order[5] = {4, 3, 2, 1, 0};

static int allow_all(const er_move *move, void *user_data) {
    (void)move, (void)user_data;
    return 1;
}

static void constructors(void) {
    const int32_t narrow[4] = {0};
    const int64_t wide[4] = {0};
    const double real[4] = {0};
    const char *file = "samples/teams.csv";
    er_instance *made = NULL;
#define EACH_TYPE(type, matrix)                                                                    \
    NO(weights, er_lop_from_##type(2, NULL, &made));                                               \
    NO(out, er_lop_from_##type(2, matrix, NULL));                                                  \
    NO(distances, er_tsp_from_##type(2, NULL, &made));                                             \
    NO(out, er_tsp_from_##type(2, matrix, NULL));                                                  \
    NO(a, er_qap_from_##type(2, NULL, matrix, &made));                                             \
    NO(b, er_qap_from_##type(2, matrix, NULL, &made));                                             \
    NO(out, er_qap_from_##type(2, matrix, matrix, NULL))
    EACH_TYPE(i32, narrow);
    EACH_TYPE(i64, wide);
    EACH_TYPE(f64, real);
    NO(coordinates, er_tsp_from_points(2, 2, NULL, ER_METRIC_EXACT, &made));
    NO(out, er_tsp_from_points(2, 2, real, ER_METRIC_EXACT, NULL));
    NO(out, er_instance_generate(ER_PROBLEM_LOP, 5, 0, NULL));
    NO(objective, er_instance_from_callback(5, 0, 0, NULL, NULL, &made));
    NO(out, er_instance_from_callback(5, 0, 0, rugged, NULL, NULL));
    NO(path, er_instance_read(NULL, ER_PROBLEM_LOP, &made));
    NO(out, er_instance_read(file, ER_PROBLEM_LOP, NULL));
    NO(bytes, er_instance_read_memory(NULL, 3, NULL, ER_PROBLEM_LOP, &made));
    NO(out, er_instance_read_memory("1 0", 3, NULL, ER_PROBLEM_LOP, NULL));
    NO(first_path, er_qap_read_tables(NULL, file, &made));
    NO(second_path, er_qap_read_tables(file, NULL, &made));
    NO(out, er_qap_read_tables(file, file, NULL));
    EXPECT(made == NULL);
}

static void instances(const er_instance *lop) {
    const er_instance_info *info;
    er_solution *solution;
    er_result *result;
    int64_t value;
    double real;
    char *text;
    NO(instance, er_instance_get_info(NULL, &info));
    NO(out, er_instance_get_info(lop, NULL));
    NO(instance, er_instance_evaluate(NULL, order, 5, &value));
    NO(permutation, er_instance_evaluate(lop, NULL, 5, &value));
    NO(out, er_instance_evaluate(lop, order, 5, NULL));
    NO(instance, er_instance_to_real(NULL, 1, &real));
    NO(out, er_instance_to_real(lop, 1, NULL));
    NO(instance, er_solution_read(NULL, "x", &solution));
    NO(path, er_solution_read(lop, NULL, &solution));
    NO(out, er_solution_read(lop, "x", NULL));
    NO(instance, er_solution_read_memory(NULL, "x", 1, NULL, &solution));
    NO(bytes, er_solution_read_memory(lop, NULL, 1, NULL, &solution));
    NO(out, er_solution_read_memory(lop, "x", 1, NULL, NULL));
    NO(instance, er_solution_write(NULL, order, 5, 0, "x"));
    NO(permutation, er_solution_write(lop, NULL, 5, 0, "x"));
    NO(path, er_solution_write(lop, order, 5, 0, NULL));
    NO(instance, er_solution_write_string(NULL, order, 5, 0, &text));
    NO(permutation, er_solution_write_string(lop, NULL, 5, 0, &text));
    NO(out, er_solution_write_string(lop, order, 5, 0, NULL));
    NO(instance, er_solve(NULL, NULL, &result));
    NO(out, er_solve(lop, NULL, NULL));
}

static void settings(void) {
    er_options *options = with_starts(1), *copy;
    er_backend backend;
    NO(out, er_options_new(NULL));
    NO(options, er_options_clone(NULL, &copy));
    NO(out, er_options_clone(options, NULL));
    NO(options, er_options_set_algorithm(NULL, 0));
    NO(options, er_options_set_backend(NULL, 0));
    NO(options, er_options_set_adapter(NULL, "0"));
    NO(options, er_options_set_gpu_memory(NULL, 1));
    NO(options, er_options_set_seed(NULL, 1));
    NO(options, er_options_set_threads(NULL, 1));
    NO(options, er_options_set_first_start(NULL, 1));
    NO(options, er_options_set_initial(NULL, order, 5));
    NO(permutation, er_options_set_initial(options, NULL, 5));
    NO(options, er_options_set_time_limit(NULL, 1));
    NO(options, er_options_set_evaluations(NULL, 1));
    NO(options, er_options_set_starts(NULL, 1));
    NO(options, er_options_set_no_improvement(NULL, 1));
    NO(options, er_options_set_target(NULL, 1));
    NO(options, er_options_set_real_target(NULL, 1));
    NO(options, er_options_clear_limits(NULL));
    NO(options, er_options_set_cancel(NULL, NULL));
    NO(options, er_options_set_progress(NULL, NULL, NULL));
    NO(options, er_options_set_descent(NULL, 0));
    NO(options, er_options_set_jump(NULL, 0));
    NO(options, er_options_set_neighbors(NULL, 1));
    NO(options, er_options_set_order(NULL, 0));
    NO(options, er_options_set_sideways(NULL, 1));
    NO(out, er_cancel_new(NULL));
    NO(cancel, er_cancel_trigger(NULL));
    NO(name, er_backend_from_name(NULL, &backend));
    NO(out, er_backend_from_name("avx2", NULL));
    er_options_free(options);
}

static void states(const er_instance *lop) {
    er_state *state;
    er_move move = {0, 1, 0};
    er_backend backend;
    size_t s[5], count;
    int64_t value, gains[25];
    NO(instance, er_state_new(NULL, NULL, &state));
    NO(out, er_state_new(lop, NULL, NULL));
    OK(er_state_new(lop, NULL, &state));
    NO(state, er_state_get_backend(NULL, &backend, NULL));
    NO(out, er_state_get_backend(state, NULL, NULL));
    NO(state, er_state_set_permutation(NULL, order, 5));
    NO(permutation, er_state_set_permutation(state, NULL, 5));
    NO(state, er_state_get_permutation(NULL, s, 5));
    NO(out, er_state_get_permutation(state, NULL, 5));
    NO(state, er_state_get_objective(NULL, &value));
    NO(out, er_state_get_objective(state, NULL));
    NO(state, er_state_apply(NULL, 0, 1, &value));
    NO(state, er_state_descend(NULL, NULL));
    NO(state, er_state_reach(NULL, NULL));
    NO(state, er_state_gain(NULL, 0, 1, &value));
    NO(out, er_state_gain(state, 0, 1, NULL));
    NO(state, er_state_best_move(NULL, &move));
    NO(out, er_state_best_move(state, NULL));
    NO(state, er_state_best_move_above(NULL, 0, &move));
    NO(out, er_state_best_move_above(state, 0, NULL));
    NO(state, er_state_first_move_above(NULL, 0, &move));
    NO(out, er_state_first_move_above(state, 0, NULL));
    NO(state, er_state_best_move_where(NULL, allow_all, NULL, &move));
    NO(allowed, er_state_best_move_where(state, NULL, NULL, &move));
    NO(out, er_state_best_move_where(state, allow_all, NULL, NULL));
    NO(state, er_state_best_moves(NULL, 1, &move, &count));
    NO(out, er_state_best_moves(state, 1, NULL, &count));
    NO(count, er_state_best_moves(state, 1, &move, NULL));
    NO(state, er_state_gain_matrix(NULL, gains, 25));
    NO(out, er_state_gain_matrix(state, NULL, 25));
    NO(state, er_state_lop_swap_gains(NULL, gains, 25));
    NO(out, er_state_lop_swap_gains(state, NULL, 25));
    int32_t narrow[25];
    NO(state, er_state_gain_matrix_i32(NULL, narrow, 25));
    NO(out, er_state_gain_matrix_i32(state, NULL, 25));
    NO(state, er_state_lop_swap_gains_i32(NULL, narrow, 25));
    NO(out, er_state_lop_swap_gains_i32(state, NULL, 25));
    NO(state, er_state_best_second_move(NULL, 0, 1, &move));
    NO(out, er_state_best_second_move(state, 0, 1, NULL));
    NO(state, er_state_best_second_moves(NULL, &move, 1, &move));
    NO(neighbors, er_state_best_second_moves(state, NULL, 1, &move));
    NO(out, er_state_best_second_moves(state, &move, 1, NULL));

    /* An empty array may be NULL, and the state has come through all of that. */
    OK(er_state_best_moves(state, 0, NULL, &count));
    OK(er_state_best_second_moves(state, NULL, 0, NULL));
    OK(er_state_reach(state, NULL));
    OK(er_state_get_permutation(state, s, 5));
    OK(er_state_get_objective(state, &value));
    EXPECT(count == 0 && value == evaluated(lop, s));
    er_state_free(state);
}

void test_nulls(void) {
    er_instance *lop = generated(ER_PROBLEM_LOP, 5);
    constructors();
    instances(lop);
    settings();
    states(lop);
    er_instance_free(lop);

    er_instance_free(NULL);
    er_options_free(NULL);
    er_cancel_free(NULL);
    er_result_free(NULL);
    er_solution_free(NULL);
    er_string_free(NULL);
    er_state_free(NULL);
}
