/* A problem of your own from its objective alone: order jobs for the least cost of being late. */

#include "check.h"

struct job {
    const char *name;
    int64_t hours, due, cost_per_hour_late;
};

static int64_t lateness(const size_t *order, size_t n, void *user_data) {
    const struct job *jobs = user_data;
    int64_t now = 0, cost = 0;
    for (size_t i = 0; i < n; i++) {
        const struct job *job = &jobs[order[i]];
        now += job->hours;
        if (now > job->due) cost += (now - job->due) * job->cost_per_hour_late;
    }
    return cost;
}

int main(void) {
    struct job jobs[] = {
        {"axle", 6, 14, 3},  {"bracket", 2, 9, 1}, {"crank", 9, 20, 5},
        {"drum", 4, 7, 2},   {"flange", 7, 31, 4}, {"gear", 5, 12, 6},
        {"hinge", 3, 26, 2}, {"lever", 8, 18, 1},  {"pulley", 4, 22, 3},
    };
    size_t n = sizeof jobs / sizeof *jobs;

    er_instance *shop;
    er_options *options;
    er_result *result;
    check(er_instance_from_callback(n, ER_SENSE_MINIMIZE, ER_OPERATOR_INSERT, lateness, jobs,
                                    &shop));
    check(er_options_new(&options));
    check(er_options_set_starts(options, 50));
    check(er_solve(shop, options, &result));

    printf("objective %s\n", result->objective_text);
    for (size_t i = 0; i < n; i++) printf("%s\n", jobs[result->permutation[i]].name);

    er_result_free(result);
    er_options_free(options);
    er_instance_free(shop);
    return 0;
}
