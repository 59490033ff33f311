/* Rankings from arcs and ballots. */

#include "test.h"

#include <math.h>

/* Solves and frees `made`, whose one best order of three begins with `first`. */
static void expect_ranking(er_instance *made, size_t first, double against) {
    er_result *result = solved(made, NULL);
    int64_t weight;
    double real;
    OK(er_instance_against(made, result->objective, &weight));
    OK(er_instance_to_real(made, weight, &real));
    EXPECT(result->permutation[0] == first && real == against);
    EXPECT(result->stop_reason == ER_STOP_OPTIMAL && info_of(made)->problem == ER_PROBLEM_LOP);
    er_result_free(result);
    er_instance_free(made);
}

static void arcs(void) {
    const size_t from[] = {0, 0, 1, 2, 2, 1}, to[] = {1, 1, 2, 0, 0, 1};
    er_instance *made;
    OK(er_graph_from_i32(3, 6, from, to, NULL, &made));
    expect_ranking(made, 2, 1);
    OK(er_graph_from_i32(3, 6, from, to, (int32_t[]){1, 2, 9, 4, 4, 7}, &made));
    expect_ranking(made, 1, 3);
    OK(er_graph_from_i64(3, 6, from, to, (int64_t[]){INT64_C(1) << 40, 0, 9, 4, 4, 7}, &made));
    expect_ranking(made, 0, 8);
    OK(er_graph_from_f64(3, 6, from, to, (double[]){1, 2, 0.5, 4, 4, 7}, &made));
    expect_ranking(made, 2, 0.5);

    OK(er_graph_from_i32(3, 6, from, to, NULL, &made));
    er_arc found[3] = {{9, 9, 9}, {9, 9, 9}, {9, 9, 9}};
    const size_t order[] = {2, 1, 0};
    size_t count;
    OK(er_instance_backward_arcs(made, order, 3, NULL, 0, &count));
    EXPECT(count == 2);
    OK(er_instance_backward_arcs(made, order, 3, found, 1, &count));
    EXPECT(count == 2 && found[0].from == 0 && found[0].to == 1 && found[0].weight == 2);
    EXPECT(found[1].from == 9);
    OK(er_instance_backward_arcs(made, order, 3, found, 3, &count));
    EXPECT(found[1].from == 1 && found[1].to == 2 && found[2].from == 9);

    er_state *state;
    er_move best;
    OK(er_state_new(made, NULL, &state));
    OK(er_state_best_move(state, &best));
    EXPECT(best.i == 2 && best.j == 0 && best.gain == 1);
    er_state_free(state);

    int64_t weight;
    er_instance *refused = NULL, *tsp = generated(ER_PROBLEM_TSP, 3);
    FAILS(er_graph_from_i32(2, 6, from, to, NULL, &refused), ER_ERROR_INVALID_ARGUMENT, "arc 2");
    FAILS(er_graph_from_i32(3, SIZE_MAX, from, to, NULL, &refused), ER_ERROR_SIZE, "many arcs");
    FAILS(er_graph_from_f64(3, 1, from, to, (double[]){NAN}, &refused), ER_ERROR_INVALID_WEIGHTS,
          "finite");
    FAILS(er_graph_from_i64(3, 1, NULL, to, NULL, &refused), ER_ERROR_NULL_POINTER, "`from`");
    FAILS(er_graph_from_i64(3, 1, from, NULL, NULL, &refused), ER_ERROR_NULL_POINTER, "`to`");
    FAILS(er_graph_from_i64(3, 1, from, to, NULL, NULL), ER_ERROR_NULL_POINTER, "`out`");
    FAILS(er_instance_against(NULL, 0, &weight), ER_ERROR_NULL_POINTER, "`instance`");
    FAILS(er_instance_against(tsp, 0, &weight), ER_ERROR_INVALID_ARGUMENT, "only a LOP");
    FAILS(er_instance_backward_arcs(made, order, 3, NULL, 1, &count), ER_ERROR_NULL_POINTER, "out");
    FAILS(er_instance_backward_arcs(made, order, 3, found, 1, NULL), ER_ERROR_NULL_POINTER, "count");
    FAILS(er_instance_backward_arcs(made, from, 3, found, 1, &count), ER_ERROR_NOT_A_PERMUTATION,
          "repeated");
    EXPECT(!refused);
    er_instance_free(tsp);
    er_instance_free(made);
}

static void ballots(void) {
    const size_t complete[] = {0, 1, 2, 1, 2, 0, 2, 0, 1};
    er_instance *made = NULL;
    FAILS(er_lop_from_rankings(3, 1, (size_t[]){0, 1, 0}, NULL, NULL, NULL, &made),
          ER_ERROR_INVALID_ARGUMENT, "candidate 0 twice");
    FAILS(er_lop_from_rankings(2, 2, complete, NULL, NULL, NULL, &made), ER_ERROR_INVALID_ARGUMENT,
          "ballot 1 names 2");
    FAILS(er_lop_from_rankings(3, SIZE_MAX, complete, NULL, NULL, NULL, &made), ER_ERROR_SIZE,
          "`candidates`");
    FAILS(er_lop_from_rankings(3, 1, NULL, NULL, NULL, NULL, &made), ER_ERROR_NULL_POINTER,
          "`candidates`");
    EXPECT(!made);
    OK(er_lop_from_rankings(3, 3, complete, NULL, (uint64_t[]){2, 4, 3}, NULL, &made));
    expect_ranking(made, 1, 10);
    /* 2 over a tie of 0 and 1; nobody; 0 over 1; and 1 over 2. */
    OK(er_lop_from_rankings(3, 4, (size_t[]){2, 0, 1, 0, 1, 1, 2}, (size_t[]){3, 0, 2, 2},
                            (uint64_t[]){5, 9, 2, 1}, (uint8_t[]){0, 0, 1, 0, 0, 0, 0}, &made));
    expect_ranking(made, 2, 1);
}

void test_graphs(void) {
    arcs();
    ballots();
}
