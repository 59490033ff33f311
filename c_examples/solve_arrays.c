/* Solves a TSP from an array of doubles, with a callback that watches the run and stops it. */

#include "check.h"

/* A drill visits 8 x 8 holes, 1.27 mm apart, moving along one axis at a time. */
enum { SIDE = 8, N = SIDE * SIDE };

struct watch {
    double shown;
    double good_enough;
};

static int on_progress(const er_progress *progress, void *user_data) {
    struct watch *watch = user_data;
    if (progress->real_objective != watch->shown) {
        watch->shown = progress->real_objective;
        printf("%.3f s: %.2f mm\n", progress->seconds, watch->shown);
    }
    return progress->real_objective <= watch->good_enough; /* not 0: stop */
}

int main(void) {
    static double distances[N * N];
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N; j++) {
            int steps = abs(i / SIDE - j / SIDE) + abs(i % SIDE - j % SIDE);
            distances[i * N + j] = steps * 127 / 100.0;
        }
    }
    er_instance *tsp;
    check(er_tsp_from_f64(N, distances, &tsp));

    struct watch watch = {.shown = 0.0, .good_enough = 82.0};
    er_options *options;
    er_result *result;
    check(er_options_new(&options));
    check(er_options_set_time_limit(options, 60.0));
    check(er_options_set_progress(options, on_progress, &watch));
    check(er_solve(tsp, options, &result));

    printf("objective %s\n", result->objective_text);
    printf("stop reason %s\n", er_stop_reason_name(result->stop_reason));

    er_result_free(result);
    er_options_free(options);
    er_instance_free(tsp);
    return 0;
}
