// Uses the C++ wrapper of version 0.1.0 and prints the answers that are fixed: see wrapper.txt.

#include <extended_reach.hpp>

#include <iostream>

namespace er = extended_reach;

static void print(const er::Permutation &s, int64_t objective) {
    std::cout << objective << ':';
    for (size_t element : s) std::cout << ' ' << element;
    std::cout << '\n';
}

static void print(const std::optional<er::Move> &move) {
    if (move) std::cout << move->i << ' ' << move->j << ' ' << move->gain << '\n';
    else std::cout << "none\n";
}

int main() {
    const std::vector<int32_t> matrix{0, 1, 2, 1, 0, 4, 2, 4, 0};
    const std::vector<std::array<double, 2>> points{{0, 0}, {3, 4}, {3, 0}};
    auto first = [](const size_t *s, size_t) { return static_cast<int64_t>(s[0]); };
    for (const er::Instance &each :
         {er::Instance::lop(3, matrix), er::Instance::tsp(3, matrix),
          er::Instance::qap(3, matrix, matrix), er::Instance::tsp(points, ER_METRIC_EUCLIDEAN),
          er::Instance::read_memory("0,1,2\n3,0,4\n5,6,0\n", ER_PROBLEM_LOP),
          er::Instance::custom(3, ER_SENSE_MAXIMIZE, ER_OPERATOR_SWAP, first)})
        std::cout << each.info().problem << ' ' << each.to_real(each.evaluate({2, 0, 1})) << '\n';

    er::Instance lop = er::Instance::read("random.lop");
    er::Solution saved = lop.read_solution("solutions/lop.json");
    lop.write_solution(saved.permutation(), "answer.txt");
    print(saved.permutation(),
          lop.read_solution_memory(lop.solution_string(saved.permutation()))->objective);

    er::Cancel cancel;
    er::Options options;
    options.target(1).real_target(1).clear_limits().cancel(cancel);
    options.algorithm(ER_ALGORITHM_MS_ER).backend(ER_BACKEND_SCALAR).seed(2).threads(2);
    options.time_limit(600).evaluations(1000000).starts(5).no_improvement(9).first_start(1);
    options.descent(ER_PICK_FIRST).jump(ER_PICK_BEST).order(ER_ORDER_RANDOM).neighbors(6);
    options.sideways(1).initial({5, 4, 3, 2, 1, 0, 6, 7, 8, 9, 10, 11});
    er::Instance small = er::Instance::generate(ER_PROBLEM_LOP, 12, 4);
    er::Result result = er::solve(small, options, [](const er_progress &) { return false; });
    print(result.permutation(), result->objective);
    cancel.trigger();

    er::State state(small, options);
    std::vector<er::Move> moves, seconds;
    std::vector<int64_t> gains, swaps;
    print(state.best_move());
    print(state.best_move_above(1 << 20));
    print(state.first_move_above(0));
    print(state.best_move_where([](const er::Move &move) { return move.i == 3; }));
    print(state.best_second_move(1, 5));
    state.best_moves(2, moves);
    state.best_second_moves(moves, seconds);
    print(seconds.at(1));
    state.gain_matrix(gains);
    state.lop_swap_gains(swaps);
    std::cout << gains.at(5) << ' ' << swaps.at(5) << ' ' << state.gain(0, 5) << '\n';
    std::cout << state.apply(moves.at(0)) << ' ' << state.apply(0, 5) << ' ' << state.size() << ' '
              << state.descend().steps << ' ' << state.reach().jumps << ' ' << state.backend()
              << ' ' << !state.fallback() << '\n';
    print(state.permutation(), state.objective());
    try {
        state.set_permutation(er::Permutation(small.size(), 0));
    } catch (const er::Error &error) {
        std::cout << "error " << error.status() << '\n';
    }
    try {
        er::Instance::read_qap_tables("absent", "absent");
    } catch (const std::runtime_error &) {
        std::cout << "no tables\n";
    }
}
