"""Threads must choose as well as one thread does, and stop when they are told to."""

import os
import random
import signal
import threading
import time
from itertools import product

import pytest

from mcts_teach import MCGS, MCTS, ArrayMCTS, ConnectFour, GraphGame, UniformEvaluator
from tests.helpers import SOLVER, fixed, positions_that_matter, random_dag_game, random_tree_game

each_search = pytest.mark.parametrize("kind", [MCTS, MCGS, ArrayMCTS])
each_crew = pytest.mark.parametrize(("threads", "batch_size"), [(4, 8), (4, 1), (8, 4), (3, 3)])


def choice(draw):
    """Action 0 draws, by way of the positions in `draw`. Action 1 wins, three moves later."""
    win = {"a": (1, ["b", "c"]), "b": (0, ["won"]), "c": (0, ["won"]), "won": (1, -1)}
    return GraphGame({"start": (0, ["d0", "a"]), **draw, **win})


AT_ONCE = choice({"d0": (1, 0)})
IN_THE_END = choice({f"d{i}": (1 - i % 2, [f"d{i + 1}"] if i < 300 else 0) for i in range(301)})
BY_REPETITION = choice({"d0": (1, ["start"])})


@each_search
@each_crew
@pytest.mark.parametrize("game", [AT_ONCE, IN_THE_END], ids=["at once", "in the end"])
def test_a_draw_cannot_spend_the_budget_while_the_win_waits(kind, threads, batch_size, game):
    def slow_for_the_win(states):
        if any(state.name in "abc" for state in states):
            time.sleep(0.02)
        return UniformEvaluator()(states)

    result = kind(slow_for_the_win, threads=threads, batch_size=batch_size).run(game, 400)
    assert result.visits[1] > 340  # one thread gives it 386


@each_search
def test_a_finished_game_carries_virtual_loss_while_its_thread_waits(kind):
    """Or most of each large batch would take the draw, over a move that is worth 0.4."""
    places = {"r": (0, ["drawn", "r0"]), "drawn": (1, 0)}
    for name in (f"r0{''.join(rest)}" for n in range(7) for rest in product("012", repeat=n)):
        places[name] = 0, [name + move for move in "012"] if len(name) < 8 else 0.4
    search = kind(fixed([1, 1, 1], 0.4), threads=32, batch_size=32)
    assert search.run(GraphGame(places), 800).best_action == 1


@pytest.mark.parametrize("kind", [MCTS, MCGS])
def test_a_trace_shows_no_finished_game_waiting_for_the_evaluator(kind):
    trace = kind(UniformEvaluator(), threads=4, batch_size=8).run(AT_ONCE, 50, trace=True).trace
    waiting = {
        trace.nodes[event.node].state.name for event in trace.events if event.phase == "wait"
    }
    assert waiting == {"a", "b", "c"}


@each_crew
def test_a_cycle_cannot_spend_the_budget(threads, batch_size):
    search = MCGS(UniformEvaluator(), threads=threads, batch_size=batch_size)
    assert search.run(BY_REPETITION, 400).visits[1] > 340


@each_search
@each_crew
def test_threads_agree_with_the_solver_where_games_end_early(kind, threads, batch_size):
    made_up = [make(seed) for seed in range(15) for make in (random_tree_game, random_dag_game)]
    late = [state for state in positions_that_matter() if len(state.legal_actions()) <= 5]
    search = kind(UniformEvaluator(), threads=threads, batch_size=batch_size)
    for game in made_up + random.Random(0).sample(late, 15):
        assert search.run(game, 400).best_action in SOLVER.best_actions(game), game


@pytest.fixture
def press_ctrl_c():
    # A run started in the background ignores Ctrl-C unless it asks for it.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: os.kill(os.getpid(), signal.SIGINT)
    signal.signal(signal.SIGINT, usual)


@each_search
def test_ctrl_c_at_any_moment_is_a_keyboard_interrupt(kind, press_ctrl_c):
    rng, before = random.Random(0), threading.active_count()
    for _ in range(25):
        timer, once = threading.Timer(rng.uniform(0, 0.02), press_ctrl_c), threading.Lock()

        def evaluator(states, timer=timer, once=once):
            if threading.current_thread() is not threading.main_thread() and once.acquire(False):
                timer.start()
            return UniformEvaluator()(states)

        with pytest.raises(KeyboardInterrupt):
            kind(evaluator, threads=4).run(ConnectFour(), 10**7)
        timer.join()
        assert threading.active_count() == before
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_while_the_threads_start(press_ctrl_c, monkeypatch):
    start, before = threading.Thread.start, threading.active_count()

    def interrupted(thread):
        start(thread)
        if thread.name == "search 2":
            press_ctrl_c()

    monkeypatch.setattr(threading.Thread, "start", interrupted)
    with pytest.raises(KeyboardInterrupt):
        MCTS(UniformEvaluator(), threads=4, batch_size=8).run(ConnectFour(), 10**7)
    assert threading.active_count() == before


def test_a_second_ctrl_c_leaves_an_evaluator_that_hangs(press_ctrl_c):
    released, left = threading.Event(), threading.Event()

    def hanging(states):
        if states[0] != ConnectFour():
            press_ctrl_c()
            while signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
                time.sleep(0.01)
            press_ctrl_c()
            released.wait(60)
            left.set()
        return UniformEvaluator()(states)

    with pytest.raises(KeyboardInterrupt):
        MCTS(hanging, threads=2, batch_size=2).run(ConnectFour(), 100)
    assert not left.is_set()
    released.set()
    while any(thread.name.startswith("search") for thread in threading.enumerate()):
        time.sleep(0.01)
