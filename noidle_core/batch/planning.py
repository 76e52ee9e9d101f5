"""Which runs a batch consists of."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from noidle_core.basics.errors import InputError, NoidleError
from noidle_core.batch.run import Run, Task, fingerprint, key_of
from noidle_core.hooks.registry import Registry
from noidle_core.hooks.solver import Solver
from noidle_core.schema.instance import Instance, no_idle_text
from noidle_core.solving.solve import AUTOMATIC


def plan(
    shops: Iterable[tuple[str, Instance | NoidleError]],
    solvers: Sequence[str | Solver | None],
    seeds: Sequence[int],
    changes: Mapping[str, Any],
    settings: Mapping[str, Any],
    registry: Registry,
) -> Iterator[Task | Run]:
    """A task for each run, and a finished row for each file or shop that is of no use.

    `changes` are arguments of `Instance.replace`, for every shop.
    """
    copies: Counter[str] = Counter()
    for file, shop in shops:
        if isinstance(shop, NoidleError):
            yield Run(file=file, reason=str(shop), key=key_of(file, str(shop)))
            continue
        try:
            shop = shop if all(each is None for each in changes.values()) else shop.replace(**changes)
        except InputError as error:
            yield Run(
                file=file, instance=shop.name, reason=str(error), key=key_of(file, shop.name, str(error))
            )
            continue
        copies[identity := fingerprint(shop)] += 1
        for solver, seed in product(solvers, seeds):
            name = solver.name if isinstance(solver, Solver) else solver or AUTOMATIC
            key = key_of(identity, copies[identity], name, seed, sorted(_comparable(settings)))
            row = Run(
                file=file,
                instance=shop.name,
                requested=name,
                seed=seed,
                objective=settings["objective"],
                no_idle=no_idle_text(shop),
                time_limit=settings["time_limit"],
                key=key,
            )
            yield Task(row, shop, solver, {**settings, "seed": seed}, registry)


def _comparable(settings: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for name, value in {**settings, **settings["options"]}.items():
        if name != "options":
            yield name, str(value)
