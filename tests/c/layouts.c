/* QAPs with spare places, pins, linear costs and the other sense, and the tabu walk. */

#include "test.h"

#define NO(name, call) FAILS(call, ER_ERROR_NULL_POINTER, "`" #name "` is NULL")

static const int32_t flows[] = {0, 5, 0, 0}, meters[] = {0, 1, 3, 1, 0, 2, 3, 2, 0};

/* Solves and frees `made`. */
static void expect_optimum(er_instance *made, double objective) {
    er_result *result = solved(made, NULL);
    EXPECT(result->real_objective == objective && result->stop_reason == ER_STOP_OPTIMAL);
    er_result_free(result);
    er_instance_free(made);
}

static void instances(const er_instance *plain) {
    er_instance *made;
    EXPECT(info_of(plain)->n == 3 && info_of(plain)->sizes[0] == 2 && info_of(plain)->sizes[1] == 3);
    OK(er_qap_with_sizes_i64(2, (int64_t[]){0, 7, 0, 0}, 1, (int64_t[]){9}, &made));
    expect_optimum(made, 0);
    OK(er_qap_with_sizes_f64(1, (double[]){0.5}, 2, (double[]){7, 0, 0, 3}, &made));
    expect_optimum(made, 1.5);
    OK(er_qap_with_sense(plain, ER_SENSE_MAXIMIZE, &made));
    EXPECT(info_of(made)->sense == ER_SENSE_MAXIMIZE);
    expect_optimum(made, 15);
    OK(er_qap_with_linear_i32(plain, (int32_t[]){90, 80, 2, 70, 1, 60}, 6, &made));
    expect_optimum(made, 13);
    OK(er_qap_with_linear_i64(plain, (int64_t[]){90, 80, -2, 70, 1, 60}, 6, &made));
    expect_optimum(made, 9);
    OK(er_qap_with_linear_f64(plain, (double[]){90, 80, 0.5, 70, 1, 60}, 6, &made));
    expect_optimum(made, 11.5);
    FILE *file = fopen("costs.csv", "w");
    EXPECT(file && fputs("90,80,0.25\n70,1,60\n", file) >= 0 && !fclose(file));
    OK(er_qap_read_linear(plain, "costs.csv", &made));
    expect_optimum(made, 11.25);
}

static void pins(const er_instance *plain) {
    er_instance *made;
    er_state *state;
    er_move moves[3];
    size_t count;
    int64_t value;
    OK(er_qap_with_pins(plain, (er_pin[]){{1, 2}}, 1, &made));
    FAILS(er_instance_evaluate(made, (size_t[]){0, 1, 2}, 3, &value), ER_ERROR_CONSTRAINT, "pin");
    OK(er_state_new(made, NULL, &state));
    FAILS(er_state_apply(state, 0, 1, NULL), ER_ERROR_CONSTRAINT, "position 1");
    OK(er_state_best_moves(state, 3, moves, &count));
    EXPECT(count == 1 && moves[0].i == 0 && moves[0].j == 2 && moves[0].gain == 5);
    er_state_free(state);
    expect_optimum(made, 10);

    /* More moves than a state keeps a list of. */
    er_instance *large = generated(ER_PROBLEM_QAP, 100);
    static er_move all[4950];
    OK(er_qap_with_pins(large, (er_pin[]){{7, 7}}, 1, &made));
    OK(er_state_new(made, NULL, &state));
    OK(er_state_best_moves(state, COUNT(all), all, &count));
    EXPECT(count == 99 * 98 / 2 && all[count - 1].j < 100);
    er_state_free(state);
    er_instance_free(made);
    er_instance_free(large);
}

static void walk(void) {
    er_instance *qap = generated(ER_PROBLEM_QAP, 30);
    er_state *state;
    er_counters counters;
    int64_t before, after;
    OK(er_state_new(qap, NULL, &state));
    OK(er_state_descend(state, NULL));
    OK(er_state_get_objective(state, &before));
    OK(er_state_walk(state, 300, &counters));
    OK(er_state_get_objective(state, &after));
    EXPECT(after < before && counters.steps >= 300);
    NO(state, er_state_walk(NULL, 1, NULL));
    er_state_free(state);
    er_instance_free(qap);
}

static void faults(const er_instance *plain) {
    er_instance *made = NULL, *lop = generated(ER_PROBLEM_LOP, 3);
    FAILS(er_qap_with_pins(plain, (er_pin[]){{0, 2}, {1, 2}}, 2, &made), ER_ERROR_CONSTRAINT, "conflict");
    FAILS(er_qap_with_pins(plain, (er_pin[]){{2, 0}}, 1, &made), ER_ERROR_INVALID_ARGUMENT, "pin 0 names 2");
    FAILS(er_qap_with_linear_i32(plain, meters, 9, &made), ER_ERROR_SIZE, "expected 6");
    FAILS(er_qap_with_sizes_i32(2, flows, 0, meters, &made), ER_ERROR_SIZE, "n = 0");
    FAILS(er_qap_with_sense(lop, ER_SENSE_MAXIMIZE, &made), ER_ERROR_INVALID_ARGUMENT, "only a QAP");
    NO(b, er_qap_with_sizes_i32(2, flows, 3, NULL, &made));
    NO(instance, er_qap_with_pins(NULL, NULL, 0, &made));
    NO(pins, er_qap_with_pins(plain, NULL, 1, &made));
    NO(out, er_qap_with_sense(plain, ER_SENSE_MAXIMIZE, NULL));
    NO(costs, er_qap_with_linear_f64(plain, NULL, 6, &made));
    NO(path, er_qap_read_linear(plain, NULL, &made));
    EXPECT(made == NULL);
    er_instance_free(lop);
}

void test_layouts(void) {
    er_instance *plain;
    OK(er_qap_with_sizes_i32(2, flows, 3, meters, &plain));
    instances(plain);
    pins(plain);
    walk();
    faults(plain);
    er_instance_free(plain);
}
