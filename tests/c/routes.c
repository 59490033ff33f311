/* TSPs with one-way distances, missing roads, open ends and fixed edges. */

#include <math.h>

#include "test.h"

#define NO(name, call) FAILS(call, ER_ERROR_NULL_POINTER, "`" #name "` is NULL")

static const int32_t minutes[] = {0, 9, 1, 2, 0, 8, 7, 4, 0};

/* Solves and frees `made`, which has three stops. */
static void expect_route(er_instance *made, double objective, size_t first, size_t second) {
    er_result *result = solved(made, NULL);
    EXPECT(result->real_objective == objective && result->stop_reason == ER_STOP_OPTIMAL);
    EXPECT(result->permutation[0] == first && result->permutation[1] == second);
    er_result_free(result);
    er_instance_free(made);
}

static void instances(const er_instance *trip) {
    er_instance *made, *plain;
    EXPECT(info_of(trip)->problem == ER_PROBLEM_TSP);
    EXPECT(info_of(trip)->move_operator == ER_OPERATOR_REVERSAL);
    OK(er_route_from_i32(3, (int32_t[]){0, 9, INT32_MAX, 2, 0, 8, 7, 4, 0}, &made));
    expect_route(made, 24, 0, 1);
    OK(er_route_from_i64(3, (int64_t[]){0, INT64_MAX, 1, 2, 0, 8, 7, 4, 0}, &made));
    expect_route(made, 7, 0, 2);
    OK(er_route_from_f64(3, (double[]){0, 0.5, INFINITY, 2, 0, 8, 7, 4, 0}, &made));
    expect_route(made, 15.5, 0, 1);
    FILE *file = fopen("minutes.csv", "w");
    EXPECT(file && fputs("0,9,-1\n2,0,8\n7,4,0\n", file) >= 0 && !fclose(file));
    OK(er_route_read("minutes.csv", -1, &made));
    expect_route(made, 24, 0, 1);

    OK(er_route_path(trip, SIZE_MAX, SIZE_MAX, &made));
    expect_route(made, 3, 1, 0);
    OK(er_route_path(trip, 2, SIZE_MAX, &made));
    expect_route(made, 6, 2, 1);
    OK(er_route_with_fixed_edges(trip, (er_edge[]){{1, 2}}, 1, &made));
    expect_route(made, 24, 0, 1);
    OK(er_tsp_from_points(3, 2, (double[]){3, 0, 0, 0, 7, 0}, ER_METRIC_EXACT, &plain));
    OK(er_route_path(plain, SIZE_MAX, 1, &made));
    er_instance_free(plain);
    expect_route(made, 7, 2, 0);
}

static void constraints(const er_instance *trip) {
    er_instance *made, *other;
    er_result *result;
    er_state *state;
    int64_t value;
    OK(er_route_path(trip, 2, SIZE_MAX, &made));
    FAILS(er_instance_evaluate(made, (size_t[]){0, 1, 2}, 3, &value), ER_ERROR_CONSTRAINT, "end");
    OK(er_state_new(made, NULL, &state));
    FAILS(er_state_apply(state, 0, 1, NULL), ER_ERROR_CONSTRAINT, "position 0");
    OK(er_state_apply(state, 1, 2, &value));
    EXPECT(value == 10);
    er_state_free(state);
    FAILS(er_route_with_fixed_edges(made, (er_edge[]){{0, 2}}, 1, &other), ER_ERROR_CONSTRAINT,
          "stop 2");
    er_instance_free(made);

    OK(er_route_from_f64(2, (double[]){0, 1, INFINITY, 0}, &made));
    FAILS(er_solve(made, NULL, &result), ER_ERROR_CONSTRAINT, "from 1 to 0");
    er_instance_free(made);
}

static void faults(const er_instance *trip) {
    er_instance *made, *lop;
    NO(distances, er_route_from_i32(2, NULL, &made));
    NO(distances, er_route_from_i64(2, NULL, &made));
    NO(distances, er_route_from_f64(2, NULL, &made));
    NO(path, er_route_read(NULL, 0, &made));
    NO(instance, er_route_path(NULL, 0, 1, &made));
    NO(out, er_route_path(trip, 0, 1, NULL));
    NO(edges, er_route_with_fixed_edges(trip, NULL, 1, &made));
    FAILS(er_route_path(trip, 3, 0, &made), ER_ERROR_INVALID_ARGUMENT, "names 3");
    OK(er_lop_from_i32(3, minutes, &lop));
    FAILS(er_route_path(lop, 0, 1, &made), ER_ERROR_INVALID_ARGUMENT, "only a TSP");
    er_instance_free(lop);
}

void test_routes(void) {
    er_instance *trip;
    OK(er_route_from_i32(3, minutes, &trip));
    instances(trip);
    constraints(trip);
    faults(trip);
    er_instance_free(trip);
}
