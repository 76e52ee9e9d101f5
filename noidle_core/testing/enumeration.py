"""Exhaustive search for tiny plants: every choice of machines, every order of loads on them, and each timed exactly.

It reads the shop only as users see it, and shares no code with the solvers, the timing or the verifier.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, permutations, product

from noidle_core.schema.instance import Instance
from noidle_core.schema.objective import Objective
from noidle_core.schema.views import Job
from noidle_core.testing.layout import Layout, Order


def optimum(shop: Instance, objective: Objective) -> tuple[Fraction, ...] | None:
    """The best value of each level in the user's unit, or None if there is no schedule."""
    jobs, best = list(shop.jobs), None
    steps = [step for job in jobs for step in job.operations]
    owners = [job for job in jobs for _ in job.operations]
    casts = [
        (
            [
                step.index
                for name in cast.jobs
                for step in steps
                if step.job == name and dict(step.choices).keys() & cast.machines
            ],
            cast.machines,
        )
        for cast in shop.campaigns
    ]
    for chosen in product(*(step.choices for step in steps)):
        if not all(
            any({chosen[each][0] for each in members} == {host} for host in hosts) for members, hosts in casts
        ):
            continue
        on_machines = (
            _orders(
                shop,
                owners,
                machine,
                [step for step, (on, length) in enumerate(chosen) if on == machine and length],
            )
            for machine in shop.machines
        )
        for orders in product(*on_machines):
            if "permutation" not in shop.rules or _has_one_order(
                jobs, [[steps[each].job for (each,) in order] for order in orders]
            ):
                best = Layout(shop, jobs, objective, chosen, orders, [members for members, _ in casts]).best(
                    best
                )
    return best


def _orders(shop: Instance, owners: list[Job], machine: str, operations: list[int]) -> Iterator[Order]:
    """Every way to put these operations in a row of loads. On most machines a load is one operation."""
    if not operations:
        yield ()
    batch = next((each for each in shop.batches if each.machine == machine), None)
    changes_over = any(each.machine == machine and each.duration for each in shop.changeovers)
    for count in range(1, len(operations) + 1 if batch else 2):
        for load in combinations(operations, count):
            is_mixed = len({owners[each].family for each in load}) > 1
            size = sum(owners[each].size for each in load)
            if not batch or (size <= batch.capacity and not (is_mixed and (batch.by_family or changes_over))):
                others = [each for each in operations if each not in load]
                yield from ((load, *rest) for rest in _orders(shop, owners, machine, others))


def _has_one_order(jobs: list[Job], orders: list[list[str]]) -> bool:
    return any(
        all(order == [name for name in common if name in order] for order in orders)
        for common in permutations(job.name for job in jobs)
    )
