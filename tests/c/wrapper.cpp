// The C++ wrapper: each member once, ownership, and exceptions from and through the library.

#include <extended_reach.hpp>

#include <cmath>

#include "test.h"

namespace er = extended_reach;

template <class Body> static bool fails(er_status status, Body body) {
    try {
        body();
    } catch (const er::Error &error) {
        return error.status() == status && *error.what();
    }
    return false;
}

struct Mine {};

template <class Body> static bool throws_mine(Body body) {
    try {
        body();
    } catch (Mine) {
        return true;
    }
    return false;
}

static void instances() {
    EXPECT(er::Instance::lop<int32_t>(2, {0, 1, 4, 0}).evaluate({1, 0}) == 4);
    EXPECT(er::Instance::tsp<int64_t>(2, {0, 3, 3, 0}).evaluate({1, 0}) == 6);
    auto qap = er::Instance::qap<double>(2, {0, 0.5, 0, 0}, {0, 5, 3, 0});
    EXPECT(qap.to_real(qap.evaluate({1, 0})) == 1.5 && qap.info().decimals == 1);
    EXPECT(er::solve(er::Instance::tsp<2>({{0, 0}, {3, 4}}))->real_objective == 10);
    EXPECT(er::Instance::read_memory("2\n0 1\n4 0\n").size() == 2);
    EXPECT(er::Instance::read_qap_tables("samples/teams.csv", "samples/teams.csv").size() == 10);
    er::ReadOptions how;
    how.decimal_mark(',');
    EXPECT(er::Instance::read_qap_tables_with("samples/teams.csv", "samples/teams.csv", how).size() == 10);
    EXPECT(er::Instance::read_with("samples/teams.csv", how.problem(ER_PROBLEM_LOP)).size() == 10);
    how.problem(ER_PROBLEM_TSP).missing(-1).format(ER_INPUT_ARCS).column(ER_ROLE_WEIGHT, "4");
    auto roads = er::Instance::read_memory_with("a b 9 1,5\nb c 9 2\nc a 9 3\n", how);
    EXPECT(roads.to_real(roads.evaluate({0, 1, 2})) == 6.5);
    EXPECT(std::string(roads.info().read_as).find("3 roads") == 0);

    auto ring = er::Instance::graph<double>(3, {0, 1, 2}, {1, 2, 0}, {2, 0.5, 3});
    auto cut = ring.backward_arcs(er::solve(ring).permutation());
    EXPECT(cut.size() == 1 && cut[0].from == 1 && ring.to_real(cut[0].weight) == 0.5);
    EXPECT(er::Instance::graph(2, {0, 0}, {1, 1}).evaluate({0, 1}) == 2);
    EXPECT(fails(ER_ERROR_SIZE, [] { er::Instance::graph(2, {0, 0}, {1}); }));
    auto jury = er::Instance::kemeny(3, {{{{2}, {0, 1}}, 5}, {{{1}, {2}}}});
    EXPECT(jury.against(jury.evaluate({0, 2, 1})) == 6);

    auto teams = er::Instance::read("samples/teams.csv", ER_PROBLEM_LOP);
    auto best = er::solve(teams, er::Options().starts(5)).permutation();
    teams.write_solution(best, "ranking.csv");
    EXPECT(teams.read_solution("ranking.csv").permutation() == best);
    EXPECT(teams.read_solution_memory(teams.solution_string(best)).permutation() == best);

    EXPECT(fails(ER_ERROR_SIZE, [] { er::Instance::lop<int32_t>(2, {0, 1, 4}); }));
    EXPECT(fails(ER_ERROR_SIZE, [] { er::Instance::lop<int32_t>(0, {}); }));
    EXPECT(fails(ER_ERROR_IO, [] { er::Instance::read("absent"); }));
    EXPECT(fails(ER_ERROR_NOT_A_PERMUTATION, [&] { qap.evaluate({1, 1}); }));
}

static void runs() {
    auto tsp = er::Instance::generate(ER_PROBLEM_TSP, 12);
    er::Cancel cancel;
    er::Options options;
    options.algorithm(ER_ALGORITHM_MS_ER).backend(ER_BACKEND_PORTABLE).seed(1).threads(2);
    options.first_start(7).initial(er::State(tsp).permutation()).cancel(cancel);
    options.descent(ER_PICK_FIRST).jump(ER_PICK_FIRST).order(ER_ORDER_RANDOM).sideways(2);
    options.neighbors(ER_NEIGHBORS_ALL).evaluations(1).no_improvement(1).target(0).real_target(0);
    er::Options copy = options.clear_limits().starts(4);
    options.clear_limits().time_limit(INFINITY);

    er::Result result = er::solve(tsp, copy);
    EXPECT(result->counters.starts == 4 && result->best_start >= 7 && result->threads == 2);
    EXPECT(result->backend == ER_BACKEND_PORTABLE);
    EXPECT(result->objective == tsp.evaluate(result.permutation()));
    auto stop = [](const er_progress &) { return true; };
    EXPECT(er::solve(tsp, options, stop)->stop_reason == ER_STOP_CANCELLED);
    EXPECT(throws_mine([&] { er::solve(tsp, options, [](auto &) -> bool { throw Mine{}; }); }));
    cancel.trigger();
    EXPECT(er::solve(tsp, options)->stop_reason == ER_STOP_CANCELLED);
    EXPECT(fails(ER_ERROR_INVALID_ARGUMENT, [&] { options.starts(0); }));
}

static void states() {
    er::State state(er::Instance::generate(ER_PROBLEM_LOP, 9),
                    er::Options().backend(ER_BACKEND_GPU).adapter("0").gpu_memory(1 << 20));
    EXPECT((state.backend() == ER_BACKEND_GPU) == (state.fallback() == nullptr));
    std::vector<er::Move> moves, seconds;
    std::vector<int64_t> gains;
    state.set_permutation({8, 7, 6, 5, 4, 3, 2, 1, 0});
    state.best_moves(SIZE_MAX, moves);
    state.best_second_moves(moves, seconds);
    state.gain_matrix(gains);
    er::Move best = *state.best_move();
    EXPECT(moves.size() == 64 && best.gain == moves[0].gain);
    EXPECT(best.gain == gains[best.i * 9 + best.j]);
    EXPECT(state.best_second_move(best.i, best.j)->gain == seconds[0].gain);
    EXPECT(state.best_move_where([](const er::Move &move) { return move.i == 4; })->i == 4);
    EXPECT(throws_mine([&] { state.best_move_where([](auto &) -> bool { throw Mine{}; }); }));
    state.lop_swap_gains(gains);
    EXPECT(gains[1] == state.gain(0, 1) && state.first_move_above(0)->gain > 0);

    er::State moved = std::move(state);
    int64_t before = moved.objective();
    EXPECT(moved.apply(best) == best.gain && moved.objective() == before + best.gain);
    EXPECT(moved.descend().local_optima == 1 && !moved.best_move_above(0));
    EXPECT(moved.reach().local_optima > 0);
    EXPECT(fails(ER_ERROR_NO_SUCH_MOVE, [&] { moved.apply(3, 3); }));
}

static void layouts() {
    auto qap = er::Instance::qap<int32_t>(2, {0, 5, 0, 0}, 3, {0, 1, 3, 1, 0, 2, 3, 2, 0});
    EXPECT(er::solve(qap.with_sense(ER_SENSE_MAXIMIZE))->objective == 15);
    EXPECT(er::solve(qap.with_linear<double>({90, 80, 0.5, 70, 1, 60}))->real_objective == 11.5);
    er::State state(qap.with_pins({{1, 2}}));
    EXPECT(state.walk(5).steps > 0 && state.objective() == 10);
    EXPECT(fails(ER_ERROR_IO, [&] { qap.read_linear("nowhere.csv"); }));
}

static void routes() {
    auto trip = er::Instance::route<int32_t>(3, {0, 9, 1, 2, 0, 8, 7, 4, 0});
    EXPECT(er::solve(trip)->objective == 7 && er::solve(trip.path())->objective == 3);
    EXPECT(er::solve(trip.path(std::nullopt, 1))->objective == 5);
    EXPECT(er::solve(trip.with_fixed_edges({{1, 2}}))->objective == 24);
    EXPECT(fails(ER_ERROR_IO, [&] { er::Instance::read_route("nowhere.csv", -1); }));
}

static void custom_objectives() {
    auto make = [](int calls_left) {
        auto left = std::make_shared<std::atomic<int>>(calls_left);
        auto objective = [left](const size_t *s, size_t n) {
            if (--*left < 0) throw Mine{};
            return rugged(s, n, nullptr);
        };
        return er::Instance::custom(8, ER_SENSE_MINIMIZE, ER_OPERATOR_SWAP, objective);
    };
    // The state keeps the function alive.
    er::State state(make(1 << 30));
    state.reach();
    EXPECT(state.objective() == rugged(state.permutation().data(), 8, nullptr));

    // The exception ends a run that nothing else would, from whichever thread it comes.
    auto endless = er::Options().threads(2).time_limit(INFINITY);
    EXPECT(throws_mine([&] { er::solve(make(5000), endless); }));
    EXPECT(throws_mine([&] { er::State(make(20)).descend(); }));
    EXPECT(throws_mine([&] { make(0).evaluate(state.permutation()); }));
}

int main() {
    instances();
    runs();
    states();
    layouts();
    routes();
    custom_objectives();
    puts("ok wrapper");
}
