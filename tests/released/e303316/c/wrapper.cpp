// Uses what commit e303316 added to the C++ wrapper, and prints the answers that are fixed: see
// wrapper.txt.

#include <extended_reach.hpp>

#include <iostream>

namespace er = extended_reach;

static void run(const er::Instance &instance) {
    er::Options options;
    options.algorithm(ER_ALGORITHM_MS).backend(ER_BACKEND_PORTABLE).starts(3);
    options.adapter("0").gpu_memory(1 << 26);
    er::Result result = er::solve(instance, options);
    std::cout << result->objective_text << ':';
    for (size_t element : result.permutation()) std::cout << ' ' << element;
    std::cout << '\n';
}

int main() {
    const std::vector<size_t> from{0, 1, 2, 3, 2}, to{1, 2, 3, 0, 0};
    er::Instance graph = er::Instance::graph(4, from, to, std::vector<double>{3, 2.5, 1, 4, 2});
    std::cout << graph.against(graph.evaluate({0, 1, 2, 3})) << '\n';
    for (const er::Arc &arc : graph.backward_arcs({0, 1, 2, 3}))
        std::cout << arc.from << ' ' << arc.to << ' ' << arc.weight << '\n';
    run(graph);
    run(er::Instance::graph(4, from, to));
    run(er::Instance::kemeny(4, {er::Ballot{{{3}, {0, 1}, {2}}, 3}, er::Ballot{{{1}, {0}}}}));

    run(er::Instance::route(3, std::vector<int32_t>{0, 1, 5, 7, 0, 2, 3, 9, 0}));
    er::Instance gaps = er::Instance::read_route("gaps.csv", -1);
    run(gaps.path());
    run(gaps.path(2).with_fixed_edges({er::Edge{0, 1}}));
    run(gaps.path(std::nullopt, 5));

    er::Instance qap = er::Instance::qap(2, std::vector<int64_t>{0, 2, 1, 0}, 3,
                                         std::vector<int64_t>{0, 1, 5, 1, 0, 3, 5, 3, 0});
    run(qap.with_linear(std::vector<double>{0.5, 8, 9, 7, 9, 0.25}));
    er::ReadOptions plain;
    qap = er::Instance::read_qap_tables_with("flows.csv", "places.csv", plain);
    run(qap.read_linear("rent.csv").with_pins({er::Pin{1, 6}}).with_sense(ER_SENSE_MAXIMIZE));

    er::ReadOptions points;
    points.format(ER_INPUT_POINTS).column(ER_ROLE_X, "2").column(ER_ROLE_Y, "3").decimal_mark(',');
    run(er::Instance::read_with("towns.csv", points));
    plain.problem(ER_PROBLEM_TSP).missing(-1);
    run(er::Instance::read_memory_with("0,4,-1,2\n1,0,2,7\n3,9,0,1\n5,2,6,0\n", plain));

    er::Instance lop = er::Instance::generate(ER_PROBLEM_LOP, 12, 4);
    er::State state(lop);
    std::vector<int32_t> gains, swaps;
    state.gain_matrix_i32(gains);
    state.lop_swap_gains_i32(swaps);
    std::cout << gains.at(5) << ' ' << swaps.at(5) << ' ' << (state.walk(40).steps >= 40) << '\n';
    return plain.get() ? 0 : 1;
}
