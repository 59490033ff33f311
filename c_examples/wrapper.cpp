// The C++ wrapper: one call that solves a LOP, then an iterated local search on the kernels.

#include <extended_reach.hpp>

#include <iostream>
#include <random>

namespace er = extended_reach;

int main() try {
    // wins[i * n + j] is how often i beat j.
    const size_t n = 9;
    std::vector<int32_t> wins(n * n);
    for (size_t at = 0; at < wins.size(); at++) wins[at] = static_cast<int32_t>(at * at % 23);
    auto lop = er::Instance::lop(n, wins);

    er::Result result = er::solve(lop, er::Options().seed(1).starts(100));
    std::cout << "objective " << result->objective << "\nranking";
    for (size_t team : result.permutation()) std::cout << ' ' << team;

    er::State state(lop);
    er::Permutation best = state.permutation();
    int64_t most = state.objective();
    std::mt19937 random(1);
    for (int round = 0; round < 100; round++) {
        state.set_permutation(best);
        for (int kick = 0; kick < 3; kick++) {
            size_t from = random() % n, to = random() % n;
            if (from != to) state.apply(from, to);
        }
        state.reach();
        if (state.objective() >= most) {
            most = state.objective();
            state.permutation(best);
        }
    }
    std::cout << "\niterated local search " << most << '\n';
} catch (const er::Error &error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
}
