/* The driver level: arrays, stop rules, progress, slices and back ends. */

#include "test.h"

#include <math.h>

static void expect_objective(er_instance *instance, er_problem problem, const char *objective) {
    er_options *options = with_starts(20);
    er_result *result = solved(instance, options);
    double real;
    OK(er_instance_to_real(instance, result->objective, &real));
    EXPECT(info_of(instance)->problem == problem && result->n == info_of(instance)->n);
    er_instance_free(instance);
    EXPECT(!strcmp(result->objective_text, objective));
    EXPECT(result->real_objective == atof(objective) && real == atof(objective));
    er_result_free(result);
    er_options_free(options);
}

static void arrays(void) {
    er_instance *made;
    /* In each, a transposed matrix or two that changed places would show. */
#define EACH_TYPE(name, type, unit, lop, tsp, qap)                                                 \
    do {                                                                                           \
        const type wins[] = {0, 1 * unit, 4 * unit, 0}, a[] = {0, unit, 0, 0}, b[] = {0, 5, 3, 0}; \
        const type roads[] = {0, 3 * unit, 3 * unit, 0};                                           \
        const size_t identity[] = {0, 1};                                                          \
        OK(er_lop_from_##name(2, wins, &made));                                                    \
        EXPECT(4 * evaluated(made, identity) == evaluated(made, (size_t[]){1, 0}));                \
        expect_objective(made, ER_PROBLEM_LOP, lop);                                               \
        OK(er_tsp_from_##name(2, roads, &made));                                                   \
        expect_objective(made, ER_PROBLEM_TSP, tsp);                                               \
        OK(er_qap_from_##name(2, a, b, &made));                                                    \
        expect_objective(made, ER_PROBLEM_QAP, qap);                                               \
    } while (0)
    EACH_TYPE(i32, int32_t, 1, "4", "6", "3");
    EACH_TYPE(i64, int64_t, INT64_C(10000000000), "40000000000", "60000000000", "30000000000");
    EACH_TYPE(f64, double, 0.25, "1", "1.5", "0.75");

    OK(er_lop_from_f64(2, (double[]){0, 0.125, 2, 0}, &made));
    EXPECT(info_of(made)->decimals == 3 && info_of(made)->is_exact && !info_of(made)->labels);
    er_instance_free(made);
    OK(er_lop_from_f64(2, (double[]){0, 1.0 / 3, 1e9, 0}, &made));
    EXPECT(!info_of(made)->is_exact);
    er_instance_free(made);

    /* There and back between two points that are (3.3, 4.4) apart. */
    const char *lengths[] = {"11", "12", "12", "16", "8", "4"};
    for (er_metric metric = ER_METRIC_EXACT; metric <= ER_METRIC_ATT; metric++) {
        OK(er_tsp_from_points(2, 2, (double[]){0, 0, 3.3, 4.4}, metric, &made));
        expect_objective(made, ER_PROBLEM_TSP, lengths[metric]);
    }
    OK(er_tsp_from_points(2, 3, (double[]){0, 0, 0, 2, 3, 6}, ER_METRIC_EUCLIDEAN, &made));
    expect_objective(made, ER_PROBLEM_TSP, "14");
    /* A degree of the equator is 111.3 km for TSPLIB, which rounds up, and 111.2 km on average. */
    OK(er_tsp_from_points(2, 2, (double[]){0, 0, 0, 1}, ER_METRIC_GEOGRAPHIC, &made));
    expect_objective(made, ER_PROBLEM_TSP, "224");
    OK(er_tsp_from_points(2, 2, (double[]){0, 0, 0, 1}, ER_METRIC_GREAT_CIRCLE, &made));
    double there_and_back;
    OK(er_instance_to_real(made, evaluated(made, (size_t[]){0, 1}), &there_and_back));
    EXPECT(222.3 < there_and_back && there_and_back < 222.5);
    er_instance_free(made);
}

static void expect_stop(const er_instance *instance, er_options *options, er_stop_reason reason,
                        const char *name) {
    er_result *result = solved(instance, options);
    EXPECT(result->stop_reason == reason && !strcmp(er_stop_reason_name(reason), name));
    EXPECT(result->improvements[result->improvement_count - 1].objective == result->objective);
    er_result_free(result);
    OK(er_options_clear_limits(options));
}

static int stop_at_second_call(const er_progress *progress, void *calls) {
    EXPECT(progress->real_objective == (double)progress->objective && progress->seconds >= 0);
    EXPECT(progress->fraction == -1 || (0 <= progress->fraction && progress->fraction <= 1));
    return ++*(int *)calls == 2;
}

static void stop_rules(er_algorithm algorithm) {
    er_instance *qap = generated(ER_PROBLEM_QAP, 12), *tiny = generated(ER_PROBLEM_LOP, 3);
    er_options *options = with_starts(4);
    OK(er_options_set_algorithm(options, algorithm));
    expect_stop(qap, options, ER_STOP_STARTS, "starts");
    OK(er_options_set_time_limit(options, 0));
    expect_stop(qap, options, ER_STOP_TIME_LIMIT, "time_limit");
    OK(er_options_set_evaluations(options, 5000));
    expect_stop(qap, options, ER_STOP_EVALUATIONS, "evaluations");
    OK(er_options_set_no_improvement(options, 3));
    expect_stop(qap, options, ER_STOP_NO_IMPROVEMENT, "no_improvement");
    OK(er_options_set_target(options, 1000000));
    expect_stop(qap, options, ER_STOP_TARGET, "target");
    OK(er_options_set_real_target(options, 1e6));
    expect_stop(qap, options, ER_STOP_TARGET, "target");
    expect_stop(tiny, options, ER_STOP_OPTIMAL, "optimal");

    int calls = 0;
    OK(er_options_set_time_limit(options, INFINITY));
    OK(er_options_set_progress(options, stop_at_second_call, &calls));
    expect_stop(qap, options, ER_STOP_CANCELLED, "cancelled");
    OK(er_options_set_progress(options, NULL, NULL));

    /* The options keep a switch alive, and can let go of it. */
    er_cancel *cancel;
    OK(er_cancel_new(&cancel));
    OK(er_options_set_cancel(options, cancel));
    OK(er_cancel_trigger(cancel));
    er_cancel_free(cancel);
    expect_stop(qap, options, ER_STOP_CANCELLED, "cancelled");
    OK(er_options_set_cancel(options, NULL));
    OK(er_options_set_starts(options, 2));
    expect_stop(qap, options, ER_STOP_STARTS, "starts");
    EXPECT(calls == 2);

    er_options_free(options);
    er_instance_free(tiny);
    er_instance_free(qap);
}

static void a_real_target_is_in_the_users_units(void) {
    double wins[8 * 8];
    for (size_t at = 0; at < COUNT(wins); at++) wins[at] = (double)(at * at % 23) / 100;
    er_instance *lop;
    er_options *options = with_starts(5);
    OK(er_lop_from_f64(8, wins, &lop));
    er_result *result = solved(lop, options);
    OK(er_options_set_real_target(options, result->real_objective + 0.001));
    expect_stop(lop, options, ER_STOP_STARTS, "starts");
    OK(er_options_set_starts(options, 5));
    OK(er_options_set_real_target(options, result->real_objective));
    expect_stop(lop, options, ER_STOP_TARGET, "target");
    er_result_free(result);
    er_options_free(options);
    er_instance_free(lop);
}

static void slices_reduce_to_the_whole(void) {
    er_instance *tsp = generated(ER_PROBLEM_TSP, 20);
    er_options *options = with_starts(9), *slice;
    er_result *whole = solved(tsp, options), *best = NULL;
    uint64_t evaluations = 0, jumps = 0;
    OK(er_options_clone(options, &slice));
    OK(er_options_set_starts(slice, 3));
    for (uint64_t first = 0; first < 9; first += 3) {
        OK(er_options_set_first_start(slice, first));
        er_result *part = solved(tsp, slice);
        evaluations += part->counters.evaluations;
        for (size_t rank = 0; rank < part->jump_rank_count; rank++) jumps += part->jump_ranks[rank];
        bool is_better = !best || part->objective < best->objective;
        er_result_free(is_better ? best : part);
        if (is_better) best = part;
    }
    EXPECT(best->best_start == whole->best_start && evaluations == whole->counters.evaluations);
    EXPECT(jumps == whole->counters.jumps && jumps > 0);
    EXPECT(!memcmp(best->permutation, whole->permutation, 20 * sizeof(size_t)));
    er_result_free(best);
    er_result_free(whole);
    er_options_free(slice);
    er_options_free(options);
    er_instance_free(tsp);
}

static void back_ends(void) {
    const char *names[] = {"auto", "scalar", "portable", "avx2", "avx512", "gpu"};
    er_instance *lop = generated(ER_PROBLEM_LOP, 40);
    er_options *options = with_starts(3);
    er_result *first = solved(lop, options);
    EXPECT(first->backend == er_backend_fastest() && !first->fallback && first->threads == 1);
    EXPECT(!strcmp(first->strategy, "multi-start"));
    EXPECT(first->warning_count == 0 && !first->warnings);
    er_options *idle = with_starts(1);
    OK(er_options_set_algorithm(idle, ER_ALGORITHM_MS));
    OK(er_options_set_sideways(idle, 2));
    er_result *warned = solved(lop, idle);
    EXPECT(warned->warning_count == 1 && strstr(warned->warnings[0], "`sideways` has no effect"));
    er_result_free(warned);
    er_options_free(idle);
    for (er_backend backend = ER_BACKEND_SCALAR; backend <= ER_BACKEND_GPU; backend++) {
        er_backend named;
        OK(er_backend_from_name(names[backend], &named));
        EXPECT(named == backend && !strcmp(er_backend_name(backend), names[backend]));
        bool is_there = er_backend_is_available(backend);
        if (!is_there && backend != ER_BACKEND_GPU) continue;
        OK(er_options_set_backend(options, backend));
        er_result *result = solved(lop, options);
        EXPECT(same_run(result, first));
        er_state *state;
        er_backend used;
        const char *fallback, *why = is_there ? getenv("EXPECTED_FALLBACK") : "gpu feature";
        OK(er_state_new(lop, options, &state));
        OK(er_state_reach(state, NULL));
        OK(er_state_get_backend(state, &used, &fallback));
        EXPECT(result->backend == used);
        if (backend == ER_BACKEND_GPU && why) {
            EXPECT(used == er_backend_fastest());
            EXPECT(strstr(result->fallback, why) && strstr(fallback, why));
        } else {
            EXPECT(used == backend && !result->fallback && !fallback);
        }
        EXPECT((result->adapter != NULL) == (used == ER_BACKEND_GPU));
        EXPECT((result->gpu_submissions > 0) == (used == ER_BACKEND_GPU));
        er_state_free(state);
        er_result_free(result);
    }
    size_t adapters = er_adapter_count();
    EXPECT(!er_adapter_name(adapters) && (adapters == 0 || er_adapter_name(0)));
    const char *choices[] = {"no such card", NULL}, *reasons[] = {"index or name", "the limit is"};
    OK(er_options_set_gpu_memory(options, 1));
    for (size_t at = 0; at < 2; at++) {
        OK(er_options_set_adapter(options, choices[at]));
        er_result *result = solved(lop, options);
        EXPECT(same_run(result, first) && strstr(result->fallback, adapters ? reasons[at] : ""));
        er_result_free(result);
    }
    er_result_free(first);
    er_options_free(options);
    er_instance_free(lop);
}

void test_solve(void) {
    char version[40];
    sprintf(version, "%d.%d.%d", ER_VERSION_MAJOR, ER_VERSION_MINOR, ER_VERSION_PATCH);
    EXPECT(!strcmp(er_version(), version));
    arrays();
    stop_rules(ER_ALGORITHM_MS);
    stop_rules(ER_ALGORITHM_MS_ER);
    stop_rules(ER_ALGORITHM_MEMETIC_ER);
    a_real_target_is_in_the_users_units();
    slices_reduce_to_the_whole();
    back_ends();
}
