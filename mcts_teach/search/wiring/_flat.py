"""A tree or a graph as one list, because pickle and deepcopy recurse at every move of a line."""

from copy import copy
from typing import Any

from mcts_teach.search.graph import GraphNode, reachable
from mcts_teach.search.node import is_node, walk


def flattened(root: Any) -> list[Any]:
    """Copies of the nodes, the root first. Each refers to its children by their index."""
    if not isinstance(root, GraphNode) and not is_node(root):
        return [root]  # a pool is flat already
    nodes = list(reachable(root) if isinstance(root, GraphNode) else walk(root))
    index = {id(node): place for place, node in enumerate(nodes)}
    copies: list[Any] = list(map(copy, nodes))
    for node in copies:
        if is_node(root):
            node.parent = None
            node.children = {action: index[id(child)] for action, child in node.children.items()}
        else:
            node.edges = {action: copy(edge) for action, edge in node.edges.items()}
            for edge in node.edges.values():
                edge.child = index.get(id(edge.child))
    return copies


def linked(nodes: list[Any]) -> Any:
    """The root, with what `flattened` took apart put together again."""
    for node in nodes:
        if isinstance(node, GraphNode):
            edges: Any = node.edges.values()
            for edge in edges:
                edge.child = None if edge.child is None else nodes[edge.child]
        elif is_node(node):
            places: Any = node.children
            node.children = {action: nodes[place] for action, place in places.items()}
            for child in node.children.values():
                child.parent = node
    return nodes[0]
