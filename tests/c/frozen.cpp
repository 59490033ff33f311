// The released numbers and layouts. This only has to compile. Add to it, and never change a line.

#include <extended_reach.h>

static_assert(sizeof(er_backend) == 4 && ER_BACKEND_AUTO == 0 && ER_BACKEND_SCALAR == 1 &&
              ER_BACKEND_PORTABLE == 2 && ER_BACKEND_AVX2 == 3 && ER_BACKEND_AVX512 == 4 &&
              ER_BACKEND_GPU == 5);
static_assert(sizeof(er_status) == 4 && ER_OK == 0 && ER_ERROR_NULL_POINTER == 1 &&
              ER_ERROR_INVALID_ARGUMENT == 2 && ER_ERROR_SIZE == 3 &&
              ER_ERROR_NOT_A_PERMUTATION == 4 && ER_ERROR_NO_SUCH_MOVE == 5 &&
              ER_ERROR_INVALID_WEIGHTS == 6 && ER_ERROR_OVERFLOW == 7 &&
              ER_ERROR_BACKEND_UNAVAILABLE == 8 && ER_ERROR_OUT_OF_MEMORY == 9 &&
              ER_ERROR_THREADS == 10 && ER_ERROR_IO == 11 && ER_ERROR_MALFORMED == 12 &&
              ER_ERROR_UNSUPPORTED == 13 && ER_ERROR_AMBIGUOUS == 14 && ER_ERROR_IN_USE == 15 &&
              ER_ERROR_INTERNAL == 16 && ER_ERROR_CONSTRAINT == 17);
static_assert(sizeof(er_stop_reason) == 4 && ER_STOP_TIME_LIMIT == 0 && ER_STOP_EVALUATIONS == 1 &&
              ER_STOP_STARTS == 2 && ER_STOP_TARGET == 3 && ER_STOP_NO_IMPROVEMENT == 4 &&
              ER_STOP_CANCELLED == 5 && ER_STOP_OPTIMAL == 6);
static_assert(sizeof(er_metric) == 4 && ER_METRIC_EXACT == 0 && ER_METRIC_EUCLIDEAN == 1 &&
              ER_METRIC_CEILING == 2 && ER_METRIC_MANHATTAN == 3 && ER_METRIC_MAXIMUM == 4 &&
              ER_METRIC_ATT == 5 && ER_METRIC_GEOGRAPHIC == 6 && ER_METRIC_GREAT_CIRCLE == 7);
static_assert(sizeof(er_problem) == 4 && ER_PROBLEM_AUTO == 0 && ER_PROBLEM_LOP == 1 &&
              ER_PROBLEM_TSP == 2 && ER_PROBLEM_QAP == 3 && ER_PROBLEM_CUSTOM == 4);
static_assert(sizeof(er_format) == 4 && ER_FORMAT_AUTO == 0 && ER_FORMAT_TOUR == 1 &&
              ER_FORMAT_SLN == 2 && ER_FORMAT_LIST == 3 && ER_FORMAT_CSV == 4 &&
              ER_FORMAT_JSON == 5);
static_assert(sizeof(er_sense) == 4 && ER_SENSE_MINIMIZE == 0 && ER_SENSE_MAXIMIZE == 1);
static_assert(sizeof(er_operator) == 4 && ER_OPERATOR_ADJACENT_SWAP == 0 && ER_OPERATOR_SWAP == 1 &&
              ER_OPERATOR_INSERT == 2 && ER_OPERATOR_REVERSAL == 3 && ER_OPERATOR_TWO_OPT == 4);
static_assert(sizeof(er_algorithm) == 4 && ER_ALGORITHM_MEMETIC_ER == 0 && ER_ALGORITHM_MS == 1 &&
              ER_ALGORITHM_MS_ER == 2);
static_assert(sizeof(er_pick) == 4 && ER_PICK_BEST == 0 && ER_PICK_FIRST == 1);
static_assert(sizeof(er_order) == 4 && ER_ORDER_BEST_FIRST == 0 && ER_ORDER_WORST_FIRST == 1 &&
              ER_ORDER_RANDOM == 2);
static_assert(ER_NEIGHBORS_DEFAULT == -1 && ER_NEIGHBORS_ALL == -2 && ER_NEIGHBORS_ADAPTIVE == -3);

#if SIZE_MAX == UINT64_MAX
#define AT(field) offsetof(er_solution, field)
static_assert(AT(n) == 0 && AT(permutation) == 8 && AT(objective) == 16 &&
              AT(real_objective) == 24 && AT(was_inverted) == 32 && AT(warnings) == 40 &&
              AT(warning_count) == 48);
#undef AT
#define AT(field) offsetof(er_instance_info, field)
static_assert(AT(n) == 0 && AT(problem) == 8 && AT(sense) == 12 && AT(move_operator) == 16 &&
              AT(decimals) == 20 && AT(is_exact) == 24 && AT(name) == 32 && AT(labels) == 40 &&
              AT(position_labels) == 48 && AT(warnings) == 56 && AT(warning_count) == 64);
#undef AT
#define AT(field) offsetof(er_counters, field)
static_assert(AT(evaluations) == 0 && AT(starts) == 8 && AT(steps) == 16 &&
              AT(local_optima) == 24 && AT(jumps) == 32 && AT(consecutive_optima) == 40 &&
              AT(sideways_moves) == 48 && AT(reserved) == 56 && sizeof(er_counters) == 128);
#undef AT
#define AT(field) offsetof(er_progress, field)
static_assert(AT(objective) == 0 && AT(real_objective) == 8 && AT(seconds) == 16 &&
              AT(fraction) == 24 && AT(counters) == 32);
#undef AT
#define AT(field) offsetof(er_improvement, field)
static_assert(AT(objective) == 0 && AT(evaluations) == 8 && AT(seconds) == 16 &&
              sizeof(er_improvement) == 24);
#undef AT
#define AT(field) offsetof(er_result, field)
static_assert(AT(n) == 0 && AT(permutation) == 8 && AT(objective) == 16 &&
              AT(real_objective) == 24 && AT(objective_text) == 32 && AT(best_start) == 40 &&
              AT(stop_reason) == 48 && AT(backend) == 52 && AT(fallback) == 56 &&
              AT(threads) == 64 && AT(seconds) == 72 && AT(counters) == 80 &&
              AT(jump_ranks) == 208 && AT(jump_rank_count) == 216 && AT(improvements) == 224 &&
              AT(improvement_count) == 232);
static_assert(AT(strategy) == 240 && AT(warnings) == 248 && AT(warning_count) == 256);
#undef AT
#define AT(field) offsetof(er_arc, field)
static_assert(AT(from) == 0 && AT(to) == 8 && AT(weight) == 16 && sizeof(er_arc) == 24);
#undef AT
#define AT(field) offsetof(er_move, field)
static_assert(AT(i) == 0 && AT(j) == 8 && AT(gain) == 16 && sizeof(er_move) == 24);
#undef AT
#endif
