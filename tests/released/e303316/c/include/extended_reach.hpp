// extended-reach for C++17: the C library with RAII, exceptions and std::vector.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// extended_reach.h documents each call, and its rules on threads hold here too. get() gives the C
// handle. A failed call throws extended_reach::Error. An exception from a callback of yours comes
// out of the call that led to it.

#ifndef EXTENDED_REACH_HPP
#define EXTENDED_REACH_HPP

#include "extended_reach.h"

#include <array>
#include <atomic>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace extended_reach {

using Arc = er_arc;
using Move = er_move;
using Pin = er_pin;
using Edge = er_edge;
using Permutation = std::vector<size_t>;
using Objective = std::function<int64_t(const size_t *permutation, size_t n)>;
/// Returns true to stop the run.
using Observer = std::function<bool(const er_progress &)>;

class Error : public std::runtime_error {
public:
    Error(er_status status, const std::string &message) : runtime_error(message), status_(status) {}
    er_status status() const noexcept { return status_; }

private:
    er_status status_;
};

namespace detail {

inline void check(er_status status) {
    if (status != ER_OK) throw Error(status, er_last_error());
}

/// Calls a function whose last parameter is its output.
template <class Out, class Function, class... Args> Out output(Function function, Args... args) {
    Out out{};
    check(function(args..., &out));
    return out;
}

struct Free {
    void operator()(er_instance *handle) const noexcept { er_instance_free(handle); }
    void operator()(er_options *handle) const noexcept { er_options_free(handle); }
    void operator()(er_read_options *handle) const noexcept { er_read_options_free(handle); }
    void operator()(er_cancel *handle) const noexcept { er_cancel_free(handle); }
    void operator()(er_result *handle) const noexcept { er_result_free(handle); }
    void operator()(er_solution *handle) const noexcept { er_solution_free(handle); }
    void operator()(er_state *handle) const noexcept { er_state_free(handle); }
    void operator()(char *string) const noexcept { er_string_free(string); }
};
template <class T> using Owned = std::unique_ptr<T, Free>;

/// Carries the first exception of a callback past the library, which it must not unwind through.
class Trap {
public:
    /// What `body` returns, or `otherwise` once any body has thrown.
    template <class T, class Body> T run(T otherwise, Body body) noexcept {
        try {
            if (!sprung()) return body();
        } catch (...) {
            std::lock_guard<std::mutex> lock(mutex_);
            if (!sprung()) thrown_ = std::current_exception();
            sprung_ = true;
        }
        return otherwise;
    }
    bool sprung() const noexcept { return sprung_; }
    void rethrow() const {
        if (sprung()) std::rethrow_exception(thrown_);
    }

private:
    std::atomic<bool> sprung_{false};
    std::mutex mutex_;
    std::exception_ptr thrown_;
};

struct Custom {
    Objective objective;
    Trap trap;
};

/// A result or a solution: `->` reaches the fields of the C struct.
template <class T> class Answer {
public:
    explicit Answer(T *handle) : handle_(handle, Free{}) {}
    const T *get() const noexcept { return handle_.get(); }
    const T *operator->() const noexcept { return get(); }
    Permutation permutation() const { return {get()->permutation, get()->permutation + get()->n}; }

private:
    std::shared_ptr<T> handle_;
};

} // namespace detail

/// The ranking of some voters: groups of tied candidates, best first. It may leave candidates out.
struct Ballot {
    std::vector<std::vector<size_t>> groups;
    uint64_t voters = 1;
};

/// Setters chain: `ReadOptions().column(ER_ROLE_LAT, "2").column(ER_ROLE_LON, "3")`.
class ReadOptions {
public:
    ReadOptions() : handle_(detail::output<er_read_options *>(er_read_options_new)) {}
    const er_read_options *get() const noexcept { return handle_.get(); }

    ReadOptions &problem(er_problem value) { return set(er_read_options_set_problem, value); }
    ReadOptions &missing(double value) { return set(er_read_options_set_missing, value); }
    ReadOptions &format(er_input_format value) { return set(er_read_options_set_format, value); }
    ReadOptions &column(er_role role, const std::string &name) {
        return set(er_read_options_set_column, role, name.c_str());
    }
    ReadOptions &decimal_mark(char mark) { return set(er_read_options_set_decimal_mark, mark); }

private:
    template <class Function, class... Args> ReadOptions &set(Function function, Args... args) {
        detail::check(function(handle_.get(), args...));
        return *this;
    }

    detail::Owned<er_read_options> handle_;
};

class Options;
using Result = detail::Answer<er_result>;
using Solution = detail::Answer<er_solution>;

/// Copies share the data. Matrices are row-major vectors of int32_t, int64_t or double.
class Instance {
public:
    static Instance read(const std::string &path, er_problem problem = ER_PROBLEM_AUTO) {
        return make(er_instance_read, path.c_str(), problem);
    }
    static Instance read_memory(std::string_view bytes, er_problem problem = ER_PROBLEM_AUTO) {
        return make(er_instance_read_memory, bytes.data(), bytes.size(), nullptr, problem);
    }
    static Instance read_qap_tables(const std::string &first, const std::string &second) {
        return make(er_qap_read_tables, first.c_str(), second.c_str());
    }
    static Instance read_with(const std::string &path, const ReadOptions &options) {
        return make(er_instance_read_with, path.c_str(), options.get());
    }
    static Instance read_memory_with(std::string_view bytes, const ReadOptions &options) {
        return make(er_instance_read_memory_with, bytes.data(), bytes.size(), nullptr,
                    options.get());
    }
    static Instance read_qap_tables_with(const std::string &first, const std::string &second,
                                         const ReadOptions &options) {
        return make(er_qap_read_tables_with, first.c_str(), second.c_str(), options.get());
    }
    static Instance generate(er_problem problem, size_t n, uint64_t seed = 0) {
        return make(er_instance_generate, problem, n, seed);
    }
    template <class T> static Instance lop(size_t n, const std::vector<T> &weights) {
        auto from = of_type<T>(er_lop_from_i32, er_lop_from_i64, er_lop_from_f64);
        return make(from, n, square(n, weights));
    }
    /// Arc k leads from `from[k]` to `to[k]`. With no `weights`, each weighs 1.
    template <class T = int64_t>
    static Instance graph(size_t n, const std::vector<size_t> &from, const std::vector<size_t> &to,
                          const std::vector<T> &weights = {}) {
        if (to.size() != from.size() || (!weights.empty() && weights.size() != from.size()))
            throw Error(ER_ERROR_SIZE, "the lists of the arcs differ in length");
        return make(of_type<T>(er_graph_from_i32, er_graph_from_i64, er_graph_from_f64), n,
                    from.size(), from.data(), to.data(), weights.empty() ? nullptr : weights.data());
    }
    static Instance kemeny(size_t n, const std::vector<Ballot> &ballots) {
        std::vector<size_t> candidates, lengths;
        std::vector<uint64_t> voters;
        std::vector<uint8_t> is_tied;
        for (const Ballot &ballot : ballots) {
            size_t begin = candidates.size();
            for (const auto &group : ballot.groups) {
                candidates.insert(candidates.end(), group.begin(), group.end());
                for (size_t at = 0; at < group.size(); at++) is_tied.push_back(at > 0);
            }
            lengths.push_back(candidates.size() - begin);
            voters.push_back(ballot.voters);
        }
        return make(er_lop_from_rankings, n, ballots.size(), candidates.data(), lengths.data(),
                    voters.data(), is_tied.data());
    }
    template <class T> static Instance tsp(size_t n, const std::vector<T> &distances) {
        auto from = of_type<T>(er_tsp_from_i32, er_tsp_from_i64, er_tsp_from_f64);
        return make(from, n, square(n, distances));
    }
    template <size_t D>
    static Instance tsp(const std::vector<std::array<double, D>> &points,
                        er_metric metric = ER_METRIC_EXACT) {
        std::vector<double> flat;
        for (const auto &point : points) flat.insert(flat.end(), point.begin(), point.end());
        return make(er_tsp_from_points, points.size(), D, flat.data(), metric);
    }
    /// One-way distances. The largest integer of the type, or infinity, means that there is no road.
    template <class T> static Instance route(size_t n, const std::vector<T> &distances) {
        auto from = of_type<T>(er_route_from_i32, er_route_from_i64, er_route_from_f64);
        return make(from, n, square(n, distances));
    }
    static Instance read_route(const std::string &path, double missing) {
        return make(er_route_read, path.c_str(), missing);
    }
    /// Each of these gives a new route from any TSP. An end that is not given is wherever is best.
    Instance path(std::optional<size_t> from = {}, std::optional<size_t> to = {}) const {
        return make(er_route_path, get(), from.value_or(SIZE_MAX), to.value_or(SIZE_MAX));
    }
    Instance with_fixed_edges(const std::vector<Edge> &edges) const {
        return make(er_route_with_fixed_edges, get(), edges.data(), edges.size());
    }
    template <class T>
    static Instance qap(size_t n, const std::vector<T> &a, const std::vector<T> &b) {
        auto from = of_type<T>(er_qap_from_i32, er_qap_from_i64, er_qap_from_f64);
        return make(from, n, square(n, a), square(n, b));
    }
    template <class T>
    static Instance qap(size_t a_size, const std::vector<T> &a, size_t b_size,
                        const std::vector<T> &b) {
        auto from = of_type<T>(er_qap_with_sizes_i32, er_qap_with_sizes_i64, er_qap_with_sizes_f64);
        return make(from, a_size, square(a_size, a), b_size, square(b_size, b));
    }
    /// Each of these gives a new QAP.
    Instance with_pins(const std::vector<Pin> &pins) const {
        return make(er_qap_with_pins, get(), pins.data(), pins.size());
    }
    Instance with_sense(er_sense sense) const { return make(er_qap_with_sense, get(), sense); }
    template <class T> Instance with_linear(const std::vector<T> &costs) const {
        auto with =
            of_type<T>(er_qap_with_linear_i32, er_qap_with_linear_i64, er_qap_with_linear_f64);
        return make(with, get(), costs.data(), costs.size());
    }
    Instance read_linear(const std::string &path) const {
        return make(er_qap_read_linear, get(), path.c_str());
    }
    /// Once `objective` has thrown, every search on the instance throws the same.
    static Instance custom(size_t n, er_sense sense, er_operator moves, Objective objective) {
        auto custom = std::make_shared<detail::Custom>();
        custom->objective = std::move(objective);
        er_objective_fn call = [](const size_t *permutation, size_t size, void *data) {
            auto &own = *static_cast<detail::Custom *>(data);
            return own.trap.run(int64_t{0}, [&] { return own.objective(permutation, size); });
        };
        Instance instance = make(er_instance_from_callback, n, sense, moves, call, custom.get());
        instance.custom_ = std::move(custom);
        return instance;
    }

    const er_instance *get() const noexcept { return handle_.get(); }
    const er_instance_info &info() const {
        return *detail::output<const er_instance_info *>(er_instance_get_info, get());
    }
    size_t size() const { return info().n; }
    double to_real(int64_t value) const {
        return detail::output<double>(er_instance_to_real, get(), value);
    }
    int64_t evaluate(const Permutation &s) const {
        auto objective = detail::output<int64_t>(er_instance_evaluate, get(), s.data(), s.size());
        rethrow();
        return objective;
    }
    int64_t against(int64_t objective) const {
        return detail::output<int64_t>(er_instance_against, get(), objective);
    }
    std::vector<Arc> backward_arcs(const Permutation &s) const {
        auto list = [&](Arc *out, size_t room) {
            return detail::output<size_t>(er_instance_backward_arcs, get(), s.data(), s.size(), out,
                                          room);
        };
        std::vector<Arc> arcs(list(nullptr, 0));
        list(arcs.data(), arcs.size());
        return arcs;
    }
    Solution read_solution(const std::string &path) const {
        return Solution(detail::output<er_solution *>(er_solution_read, get(), path.c_str()));
    }
    Solution read_solution_memory(std::string_view bytes) const {
        return Solution(detail::output<er_solution *>(er_solution_read_memory, get(), bytes.data(),
                                                      bytes.size(), nullptr));
    }
    void write_solution(const Permutation &s, const std::string &path,
                        er_format format = ER_FORMAT_AUTO) const {
        detail::check(er_solution_write(get(), s.data(), s.size(), format, path.c_str()));
    }
    std::string solution_string(const Permutation &s, er_format format = ER_FORMAT_AUTO) const {
        detail::Owned<char> text(
            detail::output<char *>(er_solution_write_string, get(), s.data(), s.size(), format));
        return text.get();
    }

private:
    friend class State;
    friend Result solve(const Instance &, const Options &, const Observer &);

    explicit Instance(er_instance *handle) : handle_(handle, detail::Free{}) {}

    template <class Function, class... Args> static Instance make(Function function, Args... args) {
        return Instance(detail::output<er_instance *>(function, args...));
    }
    template <class T, class I32, class I64, class F64> static auto of_type(I32 a, I64 b, F64 c) {
        constexpr bool narrow = std::is_same_v<T, int32_t>, wide = std::is_same_v<T, int64_t>;
        static_assert(narrow || wide || std::is_same_v<T, double>,
                      "entries must be int32_t, int64_t or double");
        return std::get<narrow ? 0 : wide ? 1 : 2>(std::tuple(a, b, c));
    }
    template <class T> static const T *square(size_t n, const std::vector<T> &matrix) {
        if (n == 0 || (matrix.size() / n == n && matrix.size() % n == 0)) return matrix.data();
        throw Error(ER_ERROR_SIZE, "the matrix has " + std::to_string(matrix.size()) +
                                       " entries, expected n * n for n = " + std::to_string(n));
    }
    void rethrow() const {
        if (custom_) custom_->trap.rethrow();
    }

    std::shared_ptr<er_instance> handle_;
    std::shared_ptr<detail::Custom> custom_;
};

/// Copies share the switch.
class Cancel {
public:
    Cancel() : handle_(detail::output<er_cancel *>(er_cancel_new), detail::Free{}) {}
    const er_cancel *get() const noexcept { return handle_.get(); }
    void trigger() const noexcept { er_cancel_trigger(get()); }

private:
    std::shared_ptr<er_cancel> handle_;
};

/// Setters chain: `Options().seed(1).starts(100)`.
class Options {
public:
    Options() : handle_(detail::output<er_options *>(er_options_new)) {}
    Options(const Options &other)
        : handle_(detail::output<er_options *>(er_options_clone, other.get())) {}
    Options &operator=(Options other) noexcept {
        handle_.swap(other.handle_);
        return *this;
    }

    er_options *get() noexcept { return handle_.get(); }
    const er_options *get() const noexcept { return handle_.get(); }

    Options &algorithm(er_algorithm value) { return set(er_options_set_algorithm, value); }
    Options &backend(er_backend value) { return set(er_options_set_backend, value); }
    Options &adapter(const std::string &name) { return set(er_options_set_adapter, name.c_str()); }
    Options &gpu_memory(std::uint64_t bytes) { return set(er_options_set_gpu_memory, bytes); }
    Options &seed(uint64_t value) { return set(er_options_set_seed, value); }
    Options &threads(size_t value) { return set(er_options_set_threads, value); }
    Options &first_start(uint64_t value) { return set(er_options_set_first_start, value); }
    Options &initial(const Permutation &s) {
        return set(er_options_set_initial, s.data(), s.size());
    }
    Options &time_limit(double seconds) { return set(er_options_set_time_limit, seconds); }
    Options &evaluations(uint64_t value) { return set(er_options_set_evaluations, value); }
    Options &starts(uint64_t value) { return set(er_options_set_starts, value); }
    Options &no_improvement(uint64_t value) { return set(er_options_set_no_improvement, value); }
    Options &target(int64_t value) { return set(er_options_set_target, value); }
    Options &real_target(double value) { return set(er_options_set_real_target, value); }
    Options &clear_limits() { return set(er_options_clear_limits); }
    Options &cancel(const Cancel &value) { return set(er_options_set_cancel, value.get()); }
    Options &descent(er_pick value) { return set(er_options_set_descent, value); }
    Options &jump(er_pick value) { return set(er_options_set_jump, value); }
    Options &neighbors(int64_t value) { return set(er_options_set_neighbors, value); }
    Options &order(er_order value) { return set(er_options_set_order, value); }
    Options &sideways(uint32_t value) { return set(er_options_set_sideways, value); }

private:
    template <class Function, class... Args> Options &set(Function function, Args... args) {
        detail::check(function(get(), args...));
        return *this;
    }

    detail::Owned<er_options> handle_;
};

/// `observer` takes the place of any callback that was set through Options::get().
inline Result solve(const Instance &instance, const Options &options = Options(),
                    const Observer &observer = nullptr) {
    detail::Trap trap;
    auto tell = [&](const er_progress &progress) {
        return trap.run(true, [&] {
            instance.rethrow();
            return observer && observer(progress);
        });
    };
    er_progress_fn call = [](const er_progress *progress, void *data) -> int {
        return (*static_cast<decltype(tell) *>(data))(*progress);
    };
    Options observed = options;
    detail::check(er_options_set_progress(observed.get(), call, &tell));
    Result result(detail::output<er_result *>(er_solve, instance.get(), observed.get()));
    trap.rethrow();
    instance.rethrow();
    return result;
}

/// A search state. The calls that fill a vector of yours allocate only to grow it.
class State {
public:
    explicit State(const Instance &instance, const Options &options = Options())
        : instance_(instance), n_(instance.size()),
          handle_(detail::output<er_state *>(er_state_new, instance.get(), options.get())) {
        instance_.rethrow();
    }

    er_state *get() noexcept { return handle_.get(); }
    const er_state *get() const noexcept { return handle_.get(); }
    size_t size() const noexcept { return n_; }

    er_backend backend() const { return where().first; }
    /// Why the state is not on the GPU that was asked for, or nullptr.
    const char *fallback() const { return where().second; }
    int64_t objective() const { return ask<int64_t>(er_state_get_objective); }
    void permutation(Permutation &out) const {
        out.resize(n_);
        call(er_state_get_permutation, out.data(), n_);
    }
    Permutation permutation() const {
        Permutation out;
        permutation(out);
        return out;
    }

    void set_permutation(const Permutation &s) {
        call(er_state_set_permutation, s.data(), s.size());
    }
    int64_t apply(size_t i, size_t j) { return ask<int64_t>(er_state_apply, i, j); }
    int64_t apply(const Move &move) { return apply(move.i, move.j); }
    er_counters descend() { return ask<er_counters>(er_state_descend); }
    er_counters reach() { return ask<er_counters>(er_state_reach); }
    er_counters walk(uint64_t steps) { return ask<er_counters>(er_state_walk, steps); }

    int64_t gain(size_t i, size_t j) { return ask<int64_t>(er_state_gain, i, j); }
    std::optional<Move> best_move() { return find(er_state_best_move); }
    std::optional<Move> best_move_above(int64_t bar) { return find(er_state_best_move_above, bar); }
    std::optional<Move> first_move_above(int64_t bar) {
        return find(er_state_first_move_above, bar);
    }
    /// `allowed` takes a `const Move &` and returns a bool.
    template <class Allowed> std::optional<Move> best_move_where(Allowed &&allowed) {
        detail::Trap trap;
        auto test = [&](const Move &move) {
            return trap.run(false, [&] { return static_cast<bool>(allowed(move)); });
        };
        er_filter_fn filter = [](const er_move *move, void *data) -> int {
            return (*static_cast<decltype(test) *>(data))(*move);
        };
        auto found = find(er_state_best_move_where, filter, &test);
        trap.rethrow();
        return found;
    }
    void best_moves(size_t k, std::vector<Move> &out) {
        out.resize(k / n_ < n_ ? k : n_ * n_);
        out.resize(ask<size_t>(er_state_best_moves, out.size(), out.data()));
    }
    void gain_matrix(std::vector<int64_t> &out) { fill(er_state_gain_matrix, out); }
    void gain_matrix_i32(std::vector<int32_t> &out) { fill(er_state_gain_matrix_i32, out); }
    void lop_swap_gains(std::vector<int64_t> &out) { fill(er_state_lop_swap_gains, out); }
    void lop_swap_gains_i32(std::vector<int32_t> &out) { fill(er_state_lop_swap_gains_i32, out); }
    std::optional<Move> best_second_move(size_t i, size_t j) {
        return find(er_state_best_second_move, i, j);
    }
    /// Where a neighbor has no second move that wins, `out` has i == j.
    void best_second_moves(const std::vector<Move> &neighbors, std::vector<Move> &out) {
        out.resize(neighbors.size());
        call(er_state_best_second_moves, neighbors.data(), neighbors.size(), out.data());
    }

private:
    template <class Function, class... Args> void call(Function function, Args... args) const {
        detail::check(function(handle_.get(), args...));
        instance_.rethrow();
    }
    template <class Out, class Function, class... Args>
    Out ask(Function function, Args... args) const {
        Out out{};
        call(function, args..., &out);
        return out;
    }
    template <class Function, class... Args>
    std::optional<Move> find(Function function, Args... args) {
        Move move = ask<Move>(function, args...);
        return move.i == move.j ? std::nullopt : std::optional(move);
    }
    template <class Function, class Gain> void fill(Function function, std::vector<Gain> &out) {
        out.resize(n_ * n_);
        call(function, out.data(), out.size());
    }
    std::pair<er_backend, const char *> where() const {
        std::pair<er_backend, const char *> out{};
        call(er_state_get_backend, &out.first, &out.second);
        return out;
    }

    Instance instance_;
    size_t n_;
    detail::Owned<er_state> handle_;
};

} // namespace extended_reach

#endif // EXTENDED_REACH_HPP
