"""The inlined twins build the very tree that the plain steps do."""

from hypothesis import given
from hypothesis import strategies as st

from mcts_teach import MCGS, MCTS, Node
from mcts_teach.search import backup, puct_score, walk
from tests.helpers import Arbitrary, games, looping_game, seeds

options = st.fixed_dictionaries(
    {
        "batch_size": st.sampled_from([1, 5]),
        "fpu_reduction": st.sampled_from([None, 0.3]),
        "virtual_loss": st.sampled_from([0, 1, 3]),
    }
)


@given(games, options)
def test_every_field_of_every_node_is_the_same(game, options):
    def fields(search):
        names = sorted(set(Node.__slots__) - {"parent", "children", "_state"})
        return [
            ([getattr(node, name, None) for name in names], list(node.children), node.state.key())
            for node in walk(search.run(game, 60).root)
        ]

    plain = MCTS(Arbitrary(), backup=backup, **options)  # any part of one's own turns them off
    assert fields(MCTS(Arbitrary(), **options)) == fields(plain)


@given(games | seeds.map(looping_game), options)
def test_the_graphs_twin_makes_the_same_choices(game, options):
    inlined, plain = (MCGS(Arbitrary(), score=score, **options) for score in (None, puct_score))
    assert inlined.run(game, 60).visits == plain.run(game, 60).visits
