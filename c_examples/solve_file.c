/* Solves an instance file of any format, and prints the answer with the file's own labels. */

#include "check.h"

#include <string.h>

int main(int argc, char **argv) {
    const char *kind = argc > 2 ? argv[2] : "auto";
    er_problem problem = !strcmp(kind, "lop")   ? ER_PROBLEM_LOP
                         : !strcmp(kind, "tsp") ? ER_PROBLEM_TSP
                         : !strcmp(kind, "qap") ? ER_PROBLEM_QAP
                                                : ER_PROBLEM_AUTO;
    if (argc < 2 || argc > 4 || (problem == ER_PROBLEM_AUTO && strcmp(kind, "auto"))) {
        fprintf(stderr, "usage: solve_file FILE [auto|lop|tsp|qap [OUTPUT]]\n");
        return 2;
    }

    er_instance *instance;
    const er_instance_info *info;
    check(er_instance_read(argv[1], problem, &instance));
    check(er_instance_get_info(instance, &info));
    for (size_t i = 0; i < info->warning_count; i++) {
        fprintf(stderr, "warning: %s\n", info->warnings[i]);
    }

    er_options *options;
    er_result *result;
    check(er_options_new(&options));
    check(er_options_set_threads(options, 0)); /* all cores */
    check(er_options_set_no_improvement(options, 1000));
    check(er_options_set_time_limit(options, 5.0));
    check(er_solve(instance, options, &result));

    printf("objective %s\n", result->objective_text);
    printf("stopped by %s after %.3f s on %s\n", er_stop_reason_name(result->stop_reason),
           result->seconds, er_backend_name(result->backend));
    for (size_t i = 0; i < result->n; i++) {
        if (info->position_labels) printf("%s: ", info->position_labels[i]);
        if (info->labels) {
            printf("%s\n", info->labels[result->permutation[i]]);
        } else {
            printf("%zu%c", result->permutation[i], i + 1 < result->n ? ' ' : '\n');
        }
    }
    if (argc > 3) {
        check(er_solution_write(instance, result->permutation, result->n, ER_FORMAT_AUTO, argv[3]));
    }

    er_result_free(result);
    er_options_free(options);
    er_instance_free(instance);
    return 0;
}
