// The Extended Reach method as a careful C++ programmer writes it from docs/method.md: every published
// optimisation, no hand-written vector code. It is the speed baseline and an independent oracle.
//
//   g++ -O3 -march=native -std=c++17 baseline.cpp -o baseline
//   baseline lop|tsp|qap MATRICES solve ms|ms-er EVALUATIONS SEED
//   baseline lop|tsp|qap MATRICES from  ms|ms-er < permutation      (0-based; one start, no budget)
//
// MATRICES holds n, then one n x n integer matrix (two for the QAP). Prints one JSON object.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <limits>
#include <numeric>
#include <random>
#include <string>
#include <vector>

using i64 = long long;
using Perm = std::vector<int>;
struct Move { i64 gain; int i, j; };  // gain > 0 improves, whatever the problem's sense
static bool ranks_before(const Move& a, const Move& b) {
    return a.gain != b.gain ? a.gain > b.gain : a.i != b.i ? a.i < b.i : a.j < b.j;
}
static void offer(Move& best, i64 gain, int i, int j) {  // callers scan in ascending (i, j)
    if (gain > best.gain) best = {gain, i, j};
}

struct Base {
    int n;
    std::vector<int> a, b;
    Perm s;
    i64 evaluations = 0;
    i64 A(int i, int j) const { return a[size_t(i) * n + j]; }
    i64 B(int i, int j) const { return b[size_t(i) * n + j]; }
};

struct Lop : Base {
    static constexpr int sense = 1;
    std::vector<i64> d;
    std::vector<int> skew;
    int default_k() const { return n / 2; }
    i64 c(int p, int q) const { return skew[size_t(s[p]) * n + s[q]]; }
    i64& D(int i, int j) { return d[size_t(i) * n + j]; }
    i64 start() {
        if (skew.empty()) {
            skew.resize(a.size()), d.resize(a.size());
            for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) skew[size_t(i) * n + j] = A(i, j) - A(j, i);
        }
        i64 f = 0;
        for (int i = 0; i < n; i++) for (int j = i + 1; j < n; j++) f += A(s[i], s[j]);
        evaluations += i64(n) * (n - 1) / 2;
        return f;
    }
    template <class F> void each(F visit) {
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < i - 1; j++) visit(D(i, j), i, j);
            for (int j = i + 1; j < n; j++) visit(D(i, j), i, j);
        }
    }
    Move scan() {
        Move best{0, -1, -1};
        for (int i = 0; i < n; i++) {
            i64 sum = 0, top = 0;
            for (int j = i - 1; j >= 0; j--) top = std::max(top, D(i, j) = sum += c(i, j));
            sum = D(i, i) = 0;
            for (int j = i + 1; j < n; j++) top = std::max(top, D(i, j) = sum -= c(i, j));
            if (top > best.gain) for (int j = 0; j < n; j++) if (j != i - 1) offer(best, D(i, j), i, j);
        }
        evaluations += i64(n - 1) * (n - 1);
        return best;
    }
    void apply(Move m) {
        auto p = s.begin();
        if (m.i < m.j) std::rotate(p + m.i, p + m.i + 1, p + m.j + 1);
        else std::rotate(p + m.j, p + m.i, p + m.i + 1);
    }
    Move second(Move first) {
        const int k = first.i, l = first.j, lo = std::min(k, l), hi = std::max(k, l);
        Move best{0, -1, -1};
        auto run = [&](int i, int row, int from, int to, int shift, i64 extra) {
            for (int j = from; j < to; j++) if (j != i - 1) offer(best, first.gain + extra + D(row, j + shift), i, j);
        };
        for (int i = 0; i < n; i++) {
            if (k < l) {
                if (i < k) run(i, i, k, l, 1, c(i, k));
                else if (i < l) run(i, i + 1, 0, k, 0, c(k, i + 1)), run(i, i + 1, l, n, 0, c(k, i + 1));
                else if (i > l) run(i, i, k + 1, l + 1, 1, c(i, k));
            } else {
                if (i < l) run(i, i, l, k, -1, c(k, i));
                else if (i > k) run(i, i, l + 1, k + 1, -1, c(k, i));
                else if (i > l) run(i, i - 1, 0, l + 1, 0, c(i - 1, k)), run(i, i - 1, k + 1, n, 0, c(i - 1, k));
            }
        }
        const i64 m = hi - lo;
        evaluations += m * (2 * (n - m) - 1);
        return best;
    }
};

struct Tsp : Base {
    static constexpr int sense = -1;
    int default_k() const { return n; }
    i64 start() {
        i64 f = 0;
        for (int i = 0; i < n; i++) f += A(s[i], s[(i + 1) % n]);
        evaluations += n;
        return f;
    }
    std::vector<int> tour, edge;  // closed copy of the tour; edge[p] joins positions p and p + 1
    void load() {
        tour = s, tour.push_back(s[0]), edge.resize(n);
        for (int p = 0; p < n; p++) edge[p] = A(tour[p], tour[p + 1]);
    }
    template <class F> void row(int i, int from, int to, F visit) {
        const int *u = &a[size_t(tour[i - 1]) * n], *v = &a[size_t(tour[i]) * n];
        const i64 cut = edge[i - 1];
        for (int j = std::max(from, i + 1), end = std::min(to, n - (i == 1)); j < end; j++)
            visit(cut + edge[j] - u[tour[j]] - v[tour[j + 1]], i, j);
    }
    template <class F> void each(F visit) { load(); for (int i = 1; i < n; i++) row(i, 0, n, visit); }
    Move scan() {
        Move best{0, -1, -1};
        each([&](i64 g, int i, int j) { offer(best, g, i, j); });
        evaluations += i64(n) * (n - 3) / 2;
        return best;
    }
    void apply(Move m) { std::reverse(s.begin() + m.i, s.begin() + m.j + 1); }
    Move second(Move first) {
        const int k = first.i, l = first.j;
        Move best{0, -1, -1};
        auto visit = [&](i64 g, int i, int j) { offer(best, first.gain + g, i, j); };
        apply(first), load(), apply(first);
        for (int i = 1; i < n; i++) {
            if (i < k) row(i, k - 1, l + 1, visit);
            else if (i == k || i == l + 1) row(i, 0, n, visit);
            else if (i <= l) row(i, l, n, visit);
        }
        evaluations += i64(l - k) * (n - 2 - (l - k)) + 2 * (n - 4);
        return best;
    }
};

struct Qap : Base {  // cost = sum of A(i, j) * B(s[i], s[j])
    static constexpr int sense = -1;
    std::vector<i64> d, u, v, x, y;
    std::vector<Move> pending;  // moves applied since d was current
    int default_k() const { return n / 4; }
    i64 pairs() const { return i64(n) * (n - 1) / 2; }
    i64 delta(int i, int j) const {
        const int p = s[i], q = s[j];
        i64 r = (A(i, i) - A(j, j)) * (B(q, q) - B(p, p)) + (A(i, j) - A(j, i)) * (B(q, p) - B(p, q));
        for (int k = 0; k < n; k++) if (k != i && k != j)
            r += (A(i, k) - A(j, k)) * (B(q, s[k]) - B(p, s[k])) + (A(k, i) - A(k, j)) * (B(s[k], q) - B(s[k], p));
        return r;
    }
    i64 start() {
        i64 f = 0;
        for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) f += A(i, j) * B(s[i], s[j]);
        d.clear(), pending.clear();
        evaluations += i64(n) * n;
        return f;
    }
    template <class F> void each(F visit) {
        for (int i = 0; i < n; i++) for (int j = i + 1; j < n; j++) visit(-d[size_t(i) * n + j], i, j);
    }
    template <class F> void after(Move m, F visit) {  // s already holds m; d does not
        const int k = m.i, l = m.j;
        u.resize(n), v.resize(n), x.resize(n), y.resize(n);
        for (int i = 0; i < n; i++) {
            u[i] = A(i, k) - A(i, l), v[i] = B(s[i], s[k]) - B(s[i], s[l]);
            x[i] = A(k, i) - A(l, i), y[i] = B(s[k], s[i]) - B(s[l], s[i]);
        }
        for (int i = 0; i < n; i++) for (int j = i + 1; j < n; j++)
            visit(i == k || i == l || j == k || j == l
                      ? delta(i, j)
                      : d[size_t(i) * n + j] + (u[i] - u[j]) * (v[j] - v[i]) + (x[i] - x[j]) * (y[j] - y[i]), i, j);
    }
    i64 update_charge() const { return i64(2 * n - 3) * n + pairs() - (2 * n - 3); }
    Move scan() {
        auto store = [&](i64 value, int i, int j) { d[size_t(i) * n + j] = value; };
        if (d.empty()) {
            d.resize(a.size());
            for (int i = 0; i < n; i++) for (int j = i + 1; j < n; j++) store(delta(i, j), i, j);
            evaluations += pairs() * n;
        } else {
            for (size_t p = pending.size(); p--;) std::swap(s[pending[p].i], s[pending[p].j]);
            for (Move m : pending) std::swap(s[m.i], s[m.j]), after(m, store);
            pending.clear();
            evaluations += update_charge();
        }
        Move best{0, -1, -1};
        each([&](i64 g, int i, int j) { offer(best, g, i, j); });
        return best;
    }
    void apply(Move m) { std::swap(s[m.i], s[m.j]), pending.push_back(m); }
    Move second(Move first) {
        Move best{0, -1, -1};
        std::swap(s[first.i], s[first.j]);
        after(first, [&](i64 value, int i, int j) { offer(best, first.gain - value, i, j); });
        std::swap(s[first.i], s[first.j]);
        evaluations += update_charge();
        return best;
    }
};

struct Counts { i64 starts = 0, steps = 0, optima = 0, jumps = 0, consecutive = 0; };

template <class P> i64 climb(P& p, bool reach, i64 budget, Counts& count) {
    i64 f = p.start();
    count.starts++;
    std::vector<Move> ranked;
    for (bool jumped = false; p.evaluations < budget;) {
        if (Move m = p.scan(); m.gain > 0) {
            p.apply(m), f += P::sense * m.gain, count.steps++, jumped = false;
            continue;
        }
        count.optima++, count.consecutive += jumped, jumped = false;
        if (!reach) break;
        ranked.clear();
        p.each([&](i64 g, int i, int j) { ranked.push_back({g, i, j}); });
        const size_t k = std::min<size_t>(std::max(1, p.default_k()), ranked.size());
        std::partial_sort(ranked.begin(), ranked.begin() + k, ranked.end(), ranks_before);
        for (size_t r = 0; r < k && !jumped && p.evaluations < budget; r++)
            if (Move m = p.second(ranked[r]); m.gain > 0)
                p.apply(ranked[r]), p.apply(m), f += P::sense * m.gain, count.jumps++, jumped = true;
        if (!jumped) break;
    }
    return f;
}

template <class P> int run(char** argv, int matrices) {
    P p;
    std::ifstream in(argv[2]);
    in >> p.n;
    if (!in || p.n < 4) return std::fprintf(stderr, "%s: expected a size of 4 or more\n", argv[2]), 2;
    for (auto* m : {&p.a, &p.b})
        if (matrices-- > 0) { m->resize(size_t(p.n) * p.n); for (int& e : *m) in >> e; }
    if (!in) return std::fprintf(stderr, "%s: too few integers\n", argv[2]), 2;
    const bool reach = std::string(argv[4]) == "ms-er";
    Counts count;
    Perm best(p.n);
    i64 objective = 0;
    const auto begin = std::chrono::steady_clock::now();
    if (std::string(argv[3]) == "from") {
        for (int& e : best) std::cin >> e;
        p.s = best, objective = climb(p, reach, std::numeric_limits<i64>::max(), count), best = p.s;
    } else {
        const i64 budget = std::atoll(argv[5]);
        std::mt19937_64 random(std::atoll(argv[6]));
        p.s.resize(p.n), std::iota(p.s.begin(), p.s.end(), 0);
        while (p.evaluations < budget) {
            std::shuffle(p.s.begin(), p.s.end(), random);
            const i64 f = climb(p, reach, budget, count);
            if (count.starts == 1 || P::sense * (f - objective) > 0) objective = f, best = p.s;
        }
    }
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - begin).count();
    std::printf("{\"objective\":%lld,\"evaluations\":%lld,\"starts\":%lld,\"steps\":%lld,\"local_optima\":%lld,"
                "\"jumps\":%lld,\"consecutive_optima\":%lld,\"seconds\":%.6f,\"permutation\":[",
                objective, p.evaluations, count.starts, count.steps, count.optima, count.jumps, count.consecutive, seconds);
    for (int i = 0; i < p.n; i++) std::printf("%s%d", i ? "," : "", best[i]);
    return std::puts("]}"), 0;
}

int main(int argc, char** argv) {
    const std::string problem = argc > 1 ? argv[1] : "", mode = argc > 3 ? argv[3] : "";
    if ((mode == "from" && argc == 5) || (mode == "solve" && argc == 7)) {
        if (problem == "lop") return run<Lop>(argv, 1);
        if (problem == "tsp") return run<Tsp>(argv, 1);
        if (problem == "qap") return run<Qap>(argv, 2);
    }
    return std::fputs("usage: see the top of baseline.cpp\n", stderr), 2;
}
