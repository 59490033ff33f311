/* The little that the C tests share. `.ci/c-library` builds them against an installed library. */

#ifndef TEST_H
#define TEST_H

#include <extended_reach.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static inline void expect_at(bool holds, const char *what, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: failed: %s\nlast error: %s\n", file, line, what, er_last_error());
        exit(1);
    }
}

#define EXPECT(condition) expect_at(condition, #condition, __FILE__, __LINE__)
#define OK(call) expect_at((call) == ER_OK, #call, __FILE__, __LINE__)

/* The call gives `status` and a new message that has `text` in it. */
#define FAILS(call, status, text)                                                                  \
    do {                                                                                           \
        er_cancel_trigger(NULL); /* so that the last check's message cannot pass for this one's */ \
        expect_at((call) == (status), #call " gives " #status, __FILE__, __LINE__);                \
        expect_at(strstr(er_last_error(), text), #call " says " #text, __FILE__, __LINE__);        \
    } while (0)

static inline er_instance *generated(er_problem problem, size_t n) {
    er_instance *instance;
    OK(er_instance_generate(problem, n, 1, &instance));
    return instance;
}

/* MS-ER with this many starts. */
static inline er_options *with_starts(uint64_t starts) {
    er_options *options;
    OK(er_options_new(&options));
    OK(er_options_set_algorithm(options, ER_ALGORITHM_MS_ER));
    OK(er_options_set_starts(options, starts));
    return options;
}

static inline const er_instance_info *info_of(const er_instance *instance) {
    const er_instance_info *info;
    OK(er_instance_get_info(instance, &info));
    return info;
}

static inline int64_t evaluated(const er_instance *instance, const size_t *permutation) {
    int64_t objective;
    OK(er_instance_evaluate(instance, permutation, info_of(instance)->n, &objective));
    return objective;
}

/* Every result holds a permutation and its true objective. */
static inline er_result *solved(const er_instance *instance, const er_options *options) {
    er_result *result;
    OK(er_solve(instance, options, &result));
    EXPECT(result->objective == evaluated(instance, result->permutation));
    return result;
}

static inline bool same_run(const er_result *a, const er_result *b) {
    return a->objective == b->objective && a->best_start == b->best_start &&
           !memcmp(a->permutation, b->permutation, a->n * sizeof(size_t)) &&
           !memcmp(&a->counters, &b->counters, sizeof a->counters);
}

/* An objective with many ties and no structure. */
static inline int64_t rugged(const size_t *s, size_t n, void *user_data) {
    int64_t sum = 0;
    for (size_t i = 0; i < n; i++) sum += (int64_t)((s[i] * (i + 3) + s[(i + 1) % n] * s[i]) % 5);
    (void)user_data;
    return sum;
}

void test_faults(void);
void test_files(void);
void test_graphs(void);
void test_kernels(void);
void test_layouts(void);
void test_reading(void);
void test_routes(void);
void test_memory_cap(void);
void test_nulls(void);
void test_solve(void);
void test_threads(void);

#endif
