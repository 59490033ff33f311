"""Signals, callbacks, threads and the kernel level."""

import math
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

import extended_reach as er

RANDOM = np.random.default_rng(1).integers(0, 100, (2, 24, 24))

# Only the test itself ends such a run in time.
ENDLESS = {"algorithm": "ms-er", "time_limit": 60}


def test_the_callback_hears_of_progress_and_can_end_the_run():
    seen = []
    result = er.solve_qap(
        *RANDOM, progress=lambda now: seen.append(now) or len(seen) == 3, **ENDLESS
    )
    assert (result.stop_reason, len(seen)) == ("cancelled", 3)
    assert seen[0].objective >= seen[-1].objective >= result.objective
    assert 0 < seen[-1].fraction < 1


def test_the_callbacks_exception_comes_out():
    with pytest.raises(ZeroDivisionError):
        er.solve_qap(
            *RANDOM, progress=lambda _: 1 / 0, threads=2, algorithm="ms", time_limit=math.inf
        )


@pytest.fixture
def _ctrl_c():
    """A process in the background is born deaf to it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("_ctrl_c")
def test_ctrl_c_stops_the_run_and_keeps_the_best():
    # The timer's thread needs the GIL, and so shows that the run has released it.
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        er.solve_qap(*RANDOM, **ENDLESS)
    result = caught.value.result
    assert result.stop_reason == "cancelled"
    assert er.Instance.qap(*RANDOM).evaluate(result.permutation) == result.objective


@pytest.mark.usefixtures("_ctrl_c")
def test_ctrl_c_ends_a_walk_at_its_best():
    instance = er.Instance.qap(*RANDOM)
    state = er.State(instance)
    before = state.objective
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        state.walk(10**15)
    assert instance.evaluate(state.permutation) == state.objective < before
    assert state.walk(50).steps >= 50


@pytest.mark.usefixtures("_ctrl_c")
def test_a_handler_that_uses_the_walking_state_does_not_hang():
    state = er.State(er.Instance.qap(*RANDOM))
    signal.signal(signal.SIGINT, lambda *_: state.objective)
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(RuntimeError, match="signal handler"):
        state.walk(10**15)


DAEMONS = """
import threading, time, numpy, extended_reach as er
tables = numpy.random.default_rng(1).integers(0, 100, (2, 24, 24))
for progress in [None, lambda _: False] * 2:
    keywords = {"algorithm": "ms", "time_limit": 60, "progress": progress}
    threading.Thread(target=er.solve_qap, args=tables, kwargs=keywords, daemon=True).start()
time.sleep(0.1)
"""


def test_the_interpreter_may_exit_under_a_run_in_a_daemon_thread():
    for _ in range(10):
        ran = subprocess.run([sys.executable, "-c", DAEMONS], capture_output=True, text=True)
        assert (ran.returncode, ran.stderr) == (0, "")


def test_numpy_is_all_that_it_imports():
    code = "import sys, extended_reach; print({'pandas', 'scipy', 'networkx'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize(
    "instance",
    [er.Instance.lop(RANDOM[0]), er.Instance.tsp(RANDOM[0] / 4 + 1), er.Instance.qap(*RANDOM)],
)
def test_the_kernels_agree_with_the_objective(instance):
    state, sign = er.State(instance), 1 if instance.problem == "lop" else -1
    gains, best = state.gain_matrix(), state.best_move()
    assert gains.max() == gains[best.i, best.j] == best.gain == state.best_moves(5)[0].gain
    for i, j, gain in state.best_moves(5):
        neighbor = er.State(instance, state.permutation, backend="scalar")
        assert neighbor.apply(i, j) == state.gain(i, j) == gain
        assert sign * (instance.evaluate(neighbor.permutation) - state.objective) == gain
        assert state.best_second_move(i, j) == neighbor.best_move()
    assert state.descend().steps > 0 >= state.best_move().gain
    local_optimum = state.objective
    assert state.reach().local_optima > 0
    assert state.walk(50).steps >= 50
    assert sign * (state.objective - local_optimum) >= 0
    with pytest.raises(ValueError, match="not a move"):
        state.apply(3, 99)
    with pytest.raises(ValueError, match="entries"):
        state.permutation = [0, 1]
