"""Released import paths that have moved. Importing one gives the module that it became."""

import sys
from importlib import abc, import_module, machinery
from types import ModuleType

MOVED = {
    "course.checking": "course.checker.judging",
    **{f"course.{name}": f"course.checker.{name}" for name in ("exercise", "verdict")},
    **{f"course.{name}": f"course.props.{name}" for name in ("sticks", "suspects", "two_roads")},
    "course.watchdog": "probes.watchdog",
    "search.evaluation": "search.guarding.answers",
    "search.guards": "search.guarding.parts",
    **{f"search.{n}": f"search.tracing.{n}" for n in ("trace", "recorder", "graph_recorder")},
    **{f"search.{name}": f"search.wiring.{name}" for name in ("base", "cache", "result")},
    **{f"search.{name}": f"search.wiring.{name}" for name in ("mcts", "mcgs", "array_mcts")},
    **{f"training.{name}": f"play.{name}" for name in ("gtp", "matches", "review")},
}
_MOVED = {f"mcts_teach.{old}": f"mcts_teach.{new}" for old, new in MOVED.items()}


class _Forwarder(abc.MetaPathFinder, abc.Loader):
    def find_spec(self, name: str, *_: object, **__: object) -> machinery.ModuleSpec | None:
        return machinery.ModuleSpec(name, self) if name in _MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_MOVED[module.__name__])


sys.meta_path.insert(0, _Forwarder())  # first, or a file left by an older install would win
for _old in _MOVED:
    if _old.startswith("mcts_teach.search."):  # `import mcts_teach` makes these attributes
        import_module(_old)
