"""Each fault of a learner's game gets the same diagnosis, whichever way it comes in."""

import copy
import warnings

import numpy as np
import pytest

from mcts_teach import (
    MCGS,
    MCTS,
    ArrayMCTS,
    ConnectFour,
    RolloutEvaluator,
    Solver,
    SolverEvaluator,
    TicTacToe,
    UniformEvaluator,
)
from mcts_teach.course.props.pig import Pig
from mcts_teach.course.props.problems import coin_puzzle
from mcts_teach.games import ProtocolError, all_positions, check_game, vetting
from mcts_teach.nets import encode_batch
from mcts_teach.play import play_match, random_agent
from mcts_teach.search import CachedEvaluator
from mcts_teach.training import Settings, self_play
from mcts_teach.training.trainer import Trainer
from mcts_teach.viz import Play

TINY = Settings(games=4, simulations=4, channels=4, passes=1)


class Row:
    """The players fill a row of cells. Whoever fills the last one wins."""

    num_actions, players = 5, 2

    def __init__(self):
        self.board, self.to_play = np.zeros(5), 0

    def legal_actions(self):
        return np.flatnonzero(self.board == 0).tolist()

    def play(self, action):
        after = copy.deepcopy(self)
        after.board[action], after.to_play = self.mark(action), (self.to_play + 1) % self.players
        return after

    def mark(self, action):
        return 1 + self.to_play

    def outcome(self):
        return -1 if self.board.all() else None

    def key(self):
        return self.board.tobytes(), self.to_play

    def encode(self):
        return self.board.reshape(1, 1, 5) / 2


def row(**changes):
    return type("Mine", (Row,), changes)()


def sharing_its_board(self, action):
    after = copy.copy(self)
    after.board[action], after.to_play = 1, 1 - self.to_play
    return after


DIE = np.random.default_rng(0)
FAULTS = {
    "gave two positions": {"mark": lambda s, a: 1 + (a == 3 and DIE.integers(6) == 0)},
    "same move, ., gave two": {"mark": lambda s, a: 1 + (s.board.sum() > 2 and DIE.random() < 0.2)},
    r"legal_actions\(\) gave two": {
        "legal_actions": lambda s: Row.legal_actions(s)[: DIE.integers(1, 4)]
    },
    r"outcome\(\) gave two": {
        "outcome": lambda s: DIE.choice([-1.0, 1.0]) if s.board.all() else None
    },
    "to_play is 2": {"players": 3},
    "add a pass move": {"legal_actions": lambda s: Row.legal_actions(s) * int(s.board.sum() < 4)},
    "changed the position": {"play": sharing_its_board},
}
WAYS_IN = {
    "check_game": check_game,
    "MCTS": lambda game: MCTS(UniformEvaluator()).run(game, 300),
    "MCGS": lambda game: MCGS(UniformEvaluator(), batch_size=4).run(game, 300),
    "ArrayMCTS": lambda game: ArrayMCTS(UniformEvaluator()).run(game, 300),
    "rollouts": lambda game: RolloutEvaluator(0)([game]),
    "match": lambda game: play_match(game, random_agent(0), lambda s: s.legal_actions()[0]),
    "value": lambda game: Solver().value(game),
    "best_actions": lambda game: Solver().best_actions(game),
    "all_positions": all_positions,
    "Trainer": lambda game: Trainer(game, TINY).run(1, progress=False),
    "Play": lambda game: Play(game, MCTS(UniformEvaluator()), 300, human=1),
}
each_way = pytest.mark.parametrize("use", WAYS_IN.values(), ids=WAYS_IN)


@each_way
def test_a_sound_game_gets_in_with_no_warning(use):
    with warnings.catch_warnings(action="error"):
        use(row())


@each_way
@pytest.mark.parametrize("message", FAULTS)
def test_every_way_in_gives_the_same_diagnosis_every_time(use, message):
    game = row(**FAULTS[message])
    for _ in range(2):
        with pytest.raises(ProtocolError, match=message):
            use(type(game)())


@each_way
@pytest.mark.parametrize("message", ["to_play is 2", "add a pass move"])
def test_a_fault_that_vetting_missed_is_named_when_it_is_met(use, message):
    vetting._vetted.add(type(game := row(**FAULTS[message])))
    with pytest.raises(ProtocolError, match=message):
        use(game)


def test_a_key_that_is_only_an_id_is_not_taken_for_a_die():
    assert sum(MCTS(UniformEvaluator()).run(row(key=lambda s: id(s)), 9).visits.values()) == 9


class Nim:
    """Take one to three. Whoever takes the last wins."""

    num_actions = 4

    def __init__(self, left=6, to_play=0):
        self.left, self.to_play = left, to_play

    def legal_actions(self):
        return [take for take in (1, 2, 3) if take <= self.left]

    def play(self, take):
        return type(self)(self.left - take, 1 - self.to_play)

    def outcome(self):
        return None if self.left else -1

    def key(self):
        return self.left, self.to_play

    def encode(self):
        return np.full((1, 1, 1), self.left / 6)


def nim(left=6, **changes):
    return type("Mine", (Nim,), changes)(left)


KEY_USERS = {
    **{name: WAYS_IN[name] for name in ("check_game", "MCGS", "value", "best_actions")},
    **{name: WAYS_IN[name] for name in ("all_positions", "Trainer")},
    "solver as evaluator": lambda game: MCTS(SolverEvaluator()).run(game, 1),
    "cache": lambda game: MCTS(CachedEvaluator(UniformEvaluator())).run(game, 1),
    "self_play": lambda game: self_play(MCTS(UniformEvaluator()), game, 1, 1),
}


@pytest.mark.parametrize("use", KEY_USERS.values(), ids=KEY_USERS)
@pytest.mark.parametrize(
    ("key", "message"),
    [
        (lambda s: s.left, "for two positions"),
        (lambda s: (s.left > 0, s.to_play), "for two positions"),
        (lambda s: id(s), "in memory|for two positions"),
        (lambda s: (s.to_play, repr(s)), "in memory|for two positions"),
    ],
)
def test_whatever_relies_on_keys_refuses_a_bad_one_every_time(use, key, message):
    game = nim(key=key)
    for _ in range(2):
        with pytest.raises(ProtocolError, match=message):
            use(game)


@pytest.mark.parametrize("name", ["MCGS", "value", "all_positions"])
def test_a_key_with_no_player_is_caught_where_the_short_test_missed_it(name):
    KEY_USERS[name](nearly_over := nim(1, key=lambda s: s.left))
    with pytest.raises(ProtocolError, match="for two positions"):
        KEY_USERS[name](type(nearly_over)(6))


def test_keys_that_are_odd_but_safe_still_give_the_right_answer():
    class Mirrored(TicTacToe):
        def key(self):
            return min(self.board.tobytes(), self.board.T.tobytes())

    for game, best in (nim(key=lambda s: s), 2), (Mirrored.from_moves([0, 4, 1]), 2):
        assert Solver().best_actions(game) == [best]
        assert MCGS(UniformEvaluator()).run(game, 400).best_action == best
    with pytest.raises(ProtocolError, match="for two positions"):  # its priors would be mirrored
        KEY_USERS["cache"](Mirrored())


CHOOSERS = ("check_game", "MCTS", "MCGS", "ArrayMCTS", "match", "value", "all_positions")


@pytest.mark.parametrize("name", CHOOSERS)
def test_nobody_gets_to_choose_what_a_die_shows(name):
    def late_die(self):
        if self.left == 2:
            return {1: 0.5, 2: 0.5}
        raise AttributeError

    games = [nim(4, chances=form) for form in (property(late_die), [0.5, 0.5], lambda _: {1: 1})]
    for game in (Pig(10), Pig(10).play(0), *games):
        with pytest.raises(ProtocolError, match=r"chances.*Lesson 16"):
            WAYS_IN[name](game)
    for no_dice in (None, 3, (1, 0), {"X": 3, "O": 3}):
        WAYS_IN[name](nim(chances=no_dice))


@pytest.mark.parametrize("kind", [MCTS, MCGS, ArrayMCTS])
def test_a_die_or_a_reward_beyond_the_tree_is_refused_too(kind):
    far_die = nim(40, chances=property(lambda s: {1: 1.0} if s.left == 1 else None))
    for game in (far_die, coin_puzzle(0), nim(chances=None, reward=1)):
        with pytest.raises(ProtocolError, match="Lesson 16"):
            kind(UniformEvaluator()).run(game, 1)


def test_rollouts_still_serve_a_search_that_knows_about_dice():
    _, (value,) = RolloutEvaluator(0, rollouts=200)([type("Mine", (Pig,), {})(2)])
    assert value == pytest.approx(5 / 7, abs=0.1)  # the first roll above 1 wins


def test_a_class_is_vetted_once():
    plays = []
    game, search = row(mark=lambda s, a: plays.append(a) or 1), MCTS(UniformEvaluator())
    search.run(game, 5)
    plays.clear()
    search.run(game, 5)
    assert len(plays) == 1 + 5


@pytest.mark.parametrize("player", [0, 1])
def test_outcomes_that_are_always_for_one_player_get_a_warning(player):
    def outcome(self):
        result = TicTacToe.outcome(self)
        return result and result * (1 if self.to_play == player else -1)

    with pytest.warns(UserWarning, match="must be for to_play"):
        check_game(type("Mine", (TicTacToe,), {"outcome": outcome})())
    with warnings.catch_warnings(action="error"):
        check_game(type("Mine", (TicTacToe,), {})())


@pytest.mark.parametrize(
    "use",
    [
        lambda game: check_game(game, max_moves=200),
        lambda game: play_match(game, random_agent(0), random_agent(1), max_moves=200),
        lambda game: self_play(MCTS(UniformEvaluator()), game, 2, 8, max_moves=200),
        lambda game: Trainer(game, Settings(max_moves=200)).run(1, progress=False),
    ],
)
def test_a_game_that_shuffles_for_ever_meets_a_limit_that_can_be_set(use):
    with pytest.raises(ProtocolError, match=r"200 moves.*raise max_moves"):
        use(row(mark=lambda s, a: 0, legal_actions=lambda s: [0]))


def test_the_limit_allows_a_game_of_just_that_length_and_is_kept_in_the_checkpoint(tmp_path):
    check_game(row(), max_moves=5)
    play_match(row(), random_agent(0), random_agent(1), max_moves=5)
    Trainer(row(), Settings(**vars(TINY) | {"max_moves": 5}), folder=tmp_path).run(
        1, progress=False
    )
    assert Trainer(row(), folder=tmp_path).settings.max_moves == 5


def mirrored(view):
    return type("Mine", (ConnectFour,), {"symmetries": lambda s, x, p: [(x, p), view(x, p)]})()


@pytest.mark.parametrize(
    "view",
    [
        lambda x, p: (x[:, :, ::-1], p[::-1]),
        lambda x, p: (x[::-1], p[:, ::-1]),
        lambda x, p: (x[..., ::-1], p.reshape(7)[::-1]),
        lambda x, p: (x.transpose(0, 1, 3, 2), p),
    ],
)
def test_symmetries_written_for_one_position_are_refused(view):
    with pytest.raises(ProtocolError, match="It is given a batch"):
        Trainer(mirrored(view))


def test_symmetries_that_turn_the_board_and_the_policy_differently_get_a_warning():
    with pytest.warns(UserWarning, match="In view 1"):
        Trainer(mirrored(lambda x, p: (x[..., ::-1], p)))
    with warnings.catch_warnings(action="error"):
        Trainer(mirrored(lambda x, p: (x[..., ::-1], p[:, ::-1]))), Trainer(TicTacToe())


@pytest.mark.parametrize("number", [70000, -70000, np.inf, np.nan])
def test_an_input_that_cannot_be_stored_is_named(number):
    def encode(self):
        return np.stack([self.board, np.full(5, number if self.board.any() else 0)])[:, None]

    with pytest.raises(ProtocolError, match=rf"encode\(\) holds {number}, in plane 1"):
        Trainer(row(encode=encode), TINY).run(1, progress=False)


def test_a_shared_list_that_only_the_outcome_reads_is_found():
    def play(self, action):
        after = Row.play(self, action)
        after.moves = self.moves
        after.moves.append(action)
        return after

    game = row(play=play, outcome=lambda s: len(s.moves) % 3 - 1 if s.board.all() else None)
    game.moves = []
    with pytest.raises(ProtocolError, match="one that it made earlier"):
        Solver().value(game)


def test_a_key_that_forgets_the_board_is_refused_before_training():
    with pytest.raises(ProtocolError, match="two positions that differ"):
        Trainer(row(key=lambda s: s.to_play))


def test_a_game_that_is_over_at_once_gets_a_warning():
    with pytest.warns(UserWarning, match="must be None"):
        check_game(row(outcome=lambda s: 0))


def test_encode_may_refill_one_array_but_must_keep_its_shape():
    planes = np.zeros((1, 1, 5))
    game = row(encode=lambda s: np.copyto(planes, s.board) or planes)
    assert encode_batch([game.play(0), game.play(4)]).argmax(-1).ravel().tolist() == [0, 4]
    with pytest.raises(ValueError, match="encode gave arrays of the shapes"):
        Trainer(row(encode=lambda s: np.ones((1, 1, 1 + len(s.legal_actions())))))


def test_symmetries_may_be_a_generator():
    trainer = Trainer(row(symmetries=lambda s, x, p: iter([(x, p)])), TINY)
    trainer.run(1, progress=False)
    assert trainer.history[0]["games"] == 4
