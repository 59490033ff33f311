/* One robust tabu search for the QAP (E. Taillard, 1991), twice: on the library's kernels, and in
 * plain C with the published O(n^2) update. Both take the same path, and this prints their speeds.
 *
 *   cc -O3 -march=native benches/tabu.c $(pkg-config --cflags --libs extended_reach) -o tabu
 *   ./tabu FILE [STEPS]        FILE is a QAPLIB instance with nothing but n and the two matrices
 */

#define _POSIX_C_SOURCE 199309L
#include <time.h>

#include "../c_examples/check.h"

struct search {
    size_t n, *s;
    long *taboo_till, step; /* [position * n + element]: the last step at which it may not go back */
    int64_t cost, best_cost;
    uint64_t random;
};

static struct search begin(size_t n, int64_t cost) {
    struct search t = {n, zeroed(n, sizeof(size_t)), zeroed(n * n, sizeof(long)), 1, cost, cost, 1};
    for (size_t i = 0; i < n; i++) t.s[i] = i;
    return t;
}

/* A swap is taboo if it puts both elements back where they lately were, unless it sets a record. */
static int is_allowed(const er_move *swap, void *search) {
    const struct search *t = search;
    return t->taboo_till[swap->i * t->n + t->s[swap->j]] < t->step ||
           t->taboo_till[swap->j * t->n + t->s[swap->i]] < t->step ||
           t->cost - swap->gain < t->best_cost;
}

static void bar(struct search *t, size_t position) {
    t->random = t->random * 6364136223846793005u + 1442695040888963407u;
    long tenure = (long)(t->n / 2 + (t->random >> 33) % t->n);
    t->taboo_till[position * t->n + t->s[position]] = t->step + tenure;
}

static void take(struct search *t, er_move swap) {
    bar(t, swap.i);
    bar(t, swap.j);
    size_t element = t->s[swap.i];
    t->s[swap.i] = t->s[swap.j];
    t->s[swap.j] = element;
    t->cost -= swap.gain;
    if (t->cost < t->best_cost) t->best_cost = t->cost;
}

static void on_kernels(struct search *t, er_state *state, long steps) {
    for (er_move swap; t->step <= steps; t->step++) {
        check(er_state_best_move_where(state, is_allowed, t, &swap));
        if (swap.i == swap.j) continue;
        take(t, swap);
        check(er_state_apply(state, swap.i, swap.j, NULL));
    }
}

#define A(i, j) a[(i) * n + (j)]
#define B(i, j) b[s[i] * n + s[j]]

static int64_t gain(size_t n, const int64_t *a, const int64_t *b, const size_t *s, size_t i, size_t j) {
    int64_t sum = (A(i, i) - A(j, j)) * (B(i, i) - B(j, j)) + (A(i, j) - A(j, i)) * (B(i, j) - B(j, i));
    for (size_t k = 0; k < n; k++) {
        if (k == i || k == j) continue;
        sum += (A(i, k) - A(j, k)) * (B(i, k) - B(j, k)) + (A(k, i) - A(k, j)) * (B(k, i) - B(k, j));
    }
    return sum;
}

static void in_plain_c(struct search *t, const int64_t *a, const int64_t *b, long steps) {
    size_t n = t->n, *s = t->s;
    int64_t *gains = zeroed(n * n, sizeof *gains), *u = zeroed(4 * n, sizeof *u);
    int64_t *v = u + n, *x = v + n, *y = x + n;
    for (size_t i = 0; i < n; i++)
        for (size_t j = i + 1; j < n; j++) gains[i * n + j] = gain(n, a, b, s, i, j);
    for (; t->step <= steps; t->step++) {
        er_move best = {0, 0, INT64_MIN};
        for (size_t i = 0; i < n; i++) {
            for (size_t j = i + 1; j < n; j++) {
                er_move swap = {i, j, gains[i * n + j]};
                if (swap.gain > best.gain && is_allowed(&swap, t)) best = swap;
            }
        }
        if (best.i == best.j) continue;
        take(t, best);
        size_t k = best.i, l = best.j;
        for (size_t i = 0; i < n; i++) {
            u[i] = A(i, k) - A(i, l), v[i] = B(i, k) - B(i, l);
            x[i] = A(k, i) - A(l, i), y[i] = B(k, i) - B(l, i);
        }
        for (size_t i = 0; i < n; i++)
            for (size_t j = i + 1; j < n; j++)
                gains[i * n + j] += (u[i] - u[j]) * (v[i] - v[j]) + (x[i] - x[j]) * (y[i] - y[j]);
        for (size_t i = 0; i < n; i++) {
            if (i != k) gains[i < k ? i * n + k : k * n + i] = gain(n, a, b, s, i, k);
            if (i != l) gains[i < l ? i * n + l : l * n + i] = gain(n, a, b, s, i, l);
        }
    }
    free(u);
    free(gains);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* Both matrices, one after the other, or NULL. */
static int64_t *read_matrices(const char *path, size_t *n) {
    FILE *file = fopen(path, "r");
    if (!file || fscanf(file, "%zu", n) != 1 || *n > 10000) return NULL;
    int64_t *entries = zeroed(2 * *n * *n, sizeof *entries);
    long long entry;
    for (size_t at = 0; at < 2 * *n * *n; entries[at++] = entry)
        if (fscanf(file, "%lld", &entry) != 1) return NULL;
    fclose(file);
    return entries;
}

int main(int argc, char **argv) {
    size_t n;
    int64_t cost, *a = argc == 2 || argc == 3 ? read_matrices(argv[1], &n) : NULL;
    if (!a) return fprintf(stderr, "usage: tabu FILE [STEPS]\n"), 2;
    long steps = argc > 2 ? atol(argv[2]) : 50000;

    er_instance *qap;
    er_state *state;
    check(er_instance_read(argv[1], ER_PROBLEM_QAP, &qap));
    check(er_state_new(qap, NULL, &state));
    check(er_state_get_objective(state, &cost));
    struct search ours = begin(n, cost), plain = begin(n, cost);

    double began = now();
    on_kernels(&ours, state, steps);
    double between = now();
    in_plain_c(&plain, a, a + n * n, steps);
    double rates[] = {(double)steps / (between - began), (double)steps / (now() - between)};

    if (ours.cost != plain.cost || ours.best_cost != plain.best_cost) return puts("the paths differ"), 1;
    printf("objective %lld\n", (long long)ours.best_cost);
    printf("steps a second: %.0f on the kernels, %.0f in plain C, %.1f times\n", rates[0], rates[1],
           rates[0] / rates[1]);
    er_state_free(state);
    er_instance_free(qap);
    return 0;
}
