"""Operations in a precedence graph as jobs with links, and back. A job is a stretch that neither branches nor joins."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

from noidle_core import InputError, Instance, Link


def shop_of_graph(
    choices: Mapping[int, Any], precedences: Iterable[tuple[int, int]], machines: list[str] | None
) -> Instance:
    """The jobs come in the order of their first operations."""
    pairs = dict.fromkeys(precedences)
    following, preceding = defaultdict(list), defaultdict(list)
    for before, after in pairs:
        following[before].append(after)
        preceding[after].append(before)
    try:
        TopologicalSorter(preceding).prepare()
    except CycleError as error:
        raise InputError(f"the precedences of operation {min(error.args[1])} form a circle") from None
    within = {
        before: after for before, after in pairs if len(following[before]) == len(preceding[after]) == 1
    }
    chains = [[operation] for operation in sorted(choices.keys() - within.values())]
    for chain in chains:
        while chain[-1] in within:
            chain.append(within[chain[-1]])
    jobs = {operation: f"J{number}" for number, chain in enumerate(chains, 1) for operation in chain}
    links = [Link(jobs[before], jobs[after]) for before, after in pairs if before not in within]
    routes = ([choices[operation] for operation in chain] for chain in chains)
    return Instance.from_jobs(routes, machines=machines, links=links or None)


def precedences_of(shop: Instance) -> list[tuple[int, int]]:
    """Within the jobs, and then along the links."""
    links, offsets = shop.plant.links, shop.job_offsets
    if links.least.any() or (links.most < shop.plant.never).any():
        raise InputError("its links have waits, and a precedence has none")
    jobs = shop.job_indices.tolist()
    within = [(before, before + 1) for before in range(len(jobs) - 1) if jobs[before] == jobs[before + 1]]
    return within + list(
        zip((offsets[links.befores + 1] - 1).tolist(), offsets[links.afters].tolist(), strict=True)
    )
