/* Spreads the starts of one MS-ER run over MPI ranks. Any number of ranks prints the same.
 *
 *     mpirun -np 2 mpi_multistart FILE STARTS
 */

#include "check.h"

#include <inttypes.h>
#include <mpi.h>
#include <string.h>

int main(int argc, char **argv) {
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    long long starts = argc == 3 ? atoll(argv[2]) : 0;
    if (starts < 1) {
        if (rank == 0) fprintf(stderr, "usage: mpi_multistart FILE STARTS\n");
        MPI_Finalize();
        return 2;
    }

    er_instance *instance;
    const er_instance_info *info;
    check(er_instance_read(argv[1], ER_PROBLEM_AUTO, &instance));
    check(er_instance_get_info(instance, &info));

    /* Lower ranks take earlier starts. With more ranks than starts, the last have none. */
    long long share = starts / ranks, extra = starts % ranks;
    long long first = rank * share + (rank < extra ? rank : extra), count = share + (rank < extra);

    int64_t sign = info->sense == ER_SENSE_MINIMIZE ? 1 : -1, cost = INT64_MAX;
    uint64_t best_start = 0;
    er_counters counters = {0};
    size_t *best = zeroed(info->n, sizeof *best);
    if (count > 0) {
        er_options *options;
        er_result *result;
        check(er_options_new(&options));
        /* The starts of MS-ER are independent. Those of the default algorithm are not. */
        check(er_options_set_algorithm(options, ER_ALGORITHM_MS_ER));
        check(er_options_set_first_start(options, (uint64_t)first));
        check(er_options_set_starts(options, (uint64_t)count));
        /* With GPUs, neighboring ranks take one each, wherever that turns out to be faster. */
        if (er_adapter_count() > 1) {
            char index[24];
            snprintf(index, sizeof index, "%zu", (size_t)rank % er_adapter_count());
            check(er_options_set_adapter(options, index));
        }
        check(er_solve(instance, options, &result));
        cost = sign * result->objective;
        best_start = result->best_start;
        counters = result->counters;
        memcpy(best, result->permutation, info->n * sizeof *best);
        er_result_free(result);
        er_options_free(options);
    }

    /* The best objective wins, and then the earliest start, which is on the lowest rank. */
    int64_t least;
    MPI_Allreduce(&cost, &least, 1, MPI_INT64_T, MPI_MIN, MPI_COMM_WORLD);
    int winner = cost == least ? rank : ranks;
    MPI_Allreduce(MPI_IN_PLACE, &winner, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    MPI_Bcast(&best_start, 1, MPI_UINT64_T, winner, MPI_COMM_WORLD);
    MPI_Bcast(best, (int)(info->n * sizeof *best), MPI_BYTE, winner, MPI_COMM_WORLD);
    MPI_Allreduce(MPI_IN_PLACE, &counters, sizeof counters / sizeof(uint64_t), MPI_UINT64_T,
                  MPI_SUM, MPI_COMM_WORLD);

    if (rank == 0) {
        double objective;
        check(er_instance_to_real(instance, sign * least, &objective));
        printf("objective %.15g\nbest start %" PRIu64 "\n", objective, best_start);
        printf("starts %" PRIu64 ", evaluations %" PRIu64 ", jumps %" PRIu64 "\n", counters.starts,
               counters.evaluations, counters.jumps);
        for (size_t i = 0; i < info->n; i++) printf("%zu%c", best[i], i + 1 < info->n ? ' ' : '\n');
    }

    free(best);
    er_instance_free(instance);
    MPI_Finalize();
    return 0;
}
