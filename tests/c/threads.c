/* C threads that share an instance and options, and one that cancels another's run. */

#define _POSIX_C_SOURCE 200809L
#include "test.h"

#include <math.h>
#include <pthread.h>

enum { THREADS = 4, N = 24 };

struct worker {
    pthread_t thread;
    size_t number;
    const er_instance *instance;
    const er_options *options;
    const er_result *expected;
    pthread_barrier_t *together;
};

static void *work(void *data) {
    const struct worker *w = data;
    er_state *state;
    size_t s[N];
    int64_t objective;
    pthread_barrier_wait(w->together);

    er_result *result = solved(w->instance, w->options);
    EXPECT(same_run(result, w->expected));
    er_result_free(result);

    OK(er_state_new(w->instance, w->options, &state));
    OK(er_state_apply(state, 2, 3 + w->number, NULL));
    OK(er_state_reach(state, NULL));
    OK(er_state_get_permutation(state, s, N));
    OK(er_state_get_objective(state, &objective));
    EXPECT(objective == evaluated(w->instance, s));

    /* Each thread has its own message, whatever the others do meanwhile. */
    char own[40];
    sprintf(own, "(%zu, 99)", w->number);
    EXPECT(er_state_apply(state, w->number, 99, NULL) == ER_ERROR_NO_SUCH_MOVE);
    pthread_barrier_wait(w->together);
    EXPECT(strstr(er_last_error(), own));
    return state;
}

static void share(er_instance *instance) {
    er_options *options = with_starts(6);
    er_result *expected = solved(instance, options);
    struct worker workers[THREADS];
    pthread_barrier_t together;
    OK(er_options_set_threads(options, 2));
    EXPECT(!pthread_barrier_init(&together, NULL, THREADS));
    for (size_t at = 0; at < THREADS; at++) {
        workers[at] = (struct worker){.number = at, .instance = instance, .options = options,
                                      .expected = expected, .together = &together};
        EXPECT(!pthread_create(&workers[at].thread, NULL, work, &workers[at]));
    }
    for (size_t at = 0; at < THREADS; at++) {
        void *state;
        EXPECT(!pthread_join(workers[at].thread, &state));
        OK(er_state_descend(state, NULL));
        er_state_free(state);
    }
    pthread_barrier_destroy(&together);
    er_result_free(expected);
    er_options_free(options);
    er_instance_free(instance);
}

struct canceller {
    pthread_t solver, thread;
    er_cancel *cancel;
    bool has_started;
};

static void *trigger(void *cancel) {
    OK(er_cancel_trigger(cancel));
    return NULL;
}

/* The other thread starts only once the run is known to be under way. */
static int start_canceller(const er_progress *progress, void *data) {
    struct canceller *c = data;
    (void)progress;
    EXPECT(pthread_equal(pthread_self(), c->solver));
    if (!c->has_started) EXPECT(!pthread_create(&c->thread, NULL, trigger, c->cancel));
    c->has_started = true;
    return 0;
}

static void cancel_from_another_thread(size_t threads) {
    er_instance *qap = generated(ER_PROBLEM_QAP, N);
    er_options *options;
    struct canceller c = {.solver = pthread_self()};
    OK(er_cancel_new(&c.cancel));
    OK(er_options_new(&options));
    OK(er_options_set_threads(options, threads));
    OK(er_options_set_time_limit(options, INFINITY));
    OK(er_options_set_cancel(options, c.cancel));
    OK(er_options_set_progress(options, start_canceller, &c));
    er_result *result = solved(qap, options);
    EXPECT(result->stop_reason == ER_STOP_CANCELLED && result->threads == threads);
    EXPECT(!pthread_join(c.thread, NULL));
    er_result_free(result);
    er_options_free(options);
    er_cancel_free(c.cancel);
    er_instance_free(qap);
}

void test_threads(void) {
    er_instance *custom;
    OK(er_instance_from_callback(N, ER_SENSE_MAXIMIZE, ER_OPERATOR_SWAP, rugged, NULL, &custom));
    share(custom);
    share(generated(ER_PROBLEM_LOP, N));
    share(generated(ER_PROBLEM_TSP, N));
    share(generated(ER_PROBLEM_QAP, N));
    cancel_from_another_thread(1);
    cancel_from_another_thread(3);
}
