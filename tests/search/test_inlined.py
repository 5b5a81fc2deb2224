"""The inlined twins build the very tree that the plain steps do."""

import gc

from hypothesis import given
from hypothesis import strategies as st

from mcts_teach import MCGS, MCTS, ConnectFour, Node, UniformEvaluator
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


def nodes_alive():
    return sum(issubclass(type(thing), Node) for thing in gc.get_objects())


def test_a_child_is_made_when_its_move_is_tried_or_when_somebody_looks():
    gc.collect()
    before, result = nodes_alive(), MCTS(UniformEvaluator()).run(ConnectFour(), 50)
    assert nodes_alive() - before == 1 + 50
    nodes = list(walk(result.root))
    assert len(nodes) == 1 + 7 * 51
    assert all(child.parent is node for node in nodes for child in node.children.values())
    assert nodes == list(walk(result.root))


@given(games, options)
def test_a_subtree_goes_on_alike_whichever_kind_of_search_made_it(game, options):
    searches = MCTS(Arbitrary(), **options), MCTS(Arbitrary(), backup=backup, **options)
    roots = [search.run(game, 20).root for search in searches]
    first, *others = (search.run(root, 30).q for search in searches for root in roots)
    assert others == [first] * 3
