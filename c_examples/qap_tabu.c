/* A tabu search for the QAP, after Taillard. The library keeps the gains; the rules are ours. */

#include "check.h"

struct search {
    size_t n;
    size_t *s;        /* the current permutation */
    long *taboo_till; /* [position * n + element]: the last step at which it may not go back */
    long step;
    int64_t cost, best_cost;
};

/* A swap is taboo if it puts both elements back where they lately were, unless it sets a record. */
static int is_allowed(const er_move *swap, void *user_data) {
    const struct search *t = user_data;
    return t->taboo_till[swap->i * t->n + t->s[swap->j]] < t->step ||
           t->taboo_till[swap->j * t->n + t->s[swap->i]] < t->step ||
           t->cost - swap->gain < t->best_cost;
}

int main(int argc, char **argv) {
    if (argc < 2 || argc > 3) {
        fprintf(stderr, "usage: qap_tabu FILE [STEPS]\n");
        return 2;
    }
    long steps = argc > 2 ? atol(argv[2]) : 20000;

    er_instance *qap;
    const er_instance_info *info;
    er_state *state;
    check(er_instance_read(argv[1], ER_PROBLEM_QAP, &qap));
    check(er_instance_get_info(qap, &info));
    check(er_state_new(qap, NULL, &state));

    size_t n = info->n, *best = zeroed(n, sizeof *best);
    struct search t = {.n = n, .best_cost = INT64_MAX};
    t.s = zeroed(n, sizeof *t.s);
    t.taboo_till = zeroed(n * n, sizeof *t.taboo_till);

    for (t.step = 1;; t.step++) {
        check(er_state_get_permutation(state, t.s, n));
        check(er_state_get_objective(state, &t.cost));
        if (t.cost < t.best_cost) {
            t.best_cost = t.cost;
            check(er_state_get_permutation(state, best, n));
        }
        if (t.step > steps) break;

        er_move swap;
        check(er_state_best_move_where(state, is_allowed, &t, &swap));
        if (swap.i == swap.j) continue; /* all are taboo: wait for one to expire */
        t.taboo_till[swap.i * n + t.s[swap.i]] = t.step + (long)(n / 2 + (size_t)rand() % n);
        t.taboo_till[swap.j * n + t.s[swap.j]] = t.step + (long)(n / 2 + (size_t)rand() % n);
        check(er_state_apply(state, swap.i, swap.j, NULL)); /* O(n^2), worsening or not */
    }

    double cost;
    check(er_instance_to_real(qap, t.best_cost, &cost));
    printf("objective %.15g\n", cost);
    for (size_t i = 0; i < n; i++) printf("%zu%c", best[i], i + 1 < n ? ' ' : '\n');

    free(t.taboo_till);
    free(t.s);
    free(best);
    er_state_free(state);
    er_instance_free(qap);
    return 0;
}
