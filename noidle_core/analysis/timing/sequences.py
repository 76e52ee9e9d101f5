"""From the sequences that a solver gives to their best schedule."""

import operator
from collections.abc import Callable, Iterable, Mapping
from typing import SupportsIndex, TypeAlias

import numpy as np

from noidle_core.analysis.timing import plain
from noidle_core.analysis.verification.verify import violations
from noidle_core.basics.arrays import Ints
from noidle_core.basics.errors import InputError, quoted
from noidle_core.schema.instance import Instance
from noidle_core.schema.objective import Objective, is_named
from noidle_core.schema.schedule import Schedule

Sequences: TypeAlias = Mapping[str, Iterable[SupportsIndex]] | Iterable[Iterable[SupportsIndex]]


def time_sequences(
    shop: Instance,
    sequences: Sequences,
    objective: Objective,
    should_stop: Callable[[], bool] = lambda: False,
) -> Schedule | None:
    """None if these sequences allow no schedule. The shop and the objective must be reduced ones.

    It is the best one unless `should_stop` has said yes, which only a timing that takes long asks.
    """
    orders, machines = _checked(shop, sequences)
    if is_named(objective) and set(shop.rules) <= {"permutation"}:
        starts = plain.best_starts(shop, orders, objective)
        schedule = None if starts is None else Schedule(shop, starts, objective)
    else:
        from noidle_core.analysis.timing.plant import PlantTiming

        schedule = PlantTiming(shop, machines, orders, objective).best(should_stop)
    return None if schedule and "permutation" in shop.rules and any(violations(schedule)) else schedule


def _checked(shop: Instance, sequences: Sequences) -> tuple[list[Ints], Ints]:
    """The sequences as arrays, and the machine that they give each operation."""
    if isinstance(sequences, Mapping):
        sequences = [sequences.get(machine, ()) for machine in shop.machines]
    orders = [
        order.astype(np.int64, casting="same_kind")
        if isinstance(order, np.ndarray) and order.size
        else np.fromiter(map(operator.index, order), dtype=np.int64)
        for order in sequences
    ]
    if len(orders) != shop.n_machines:
        raise InputError(f"there are {len(orders)} sequences for {shop.n_machines} machines")
    machines = np.full(shop.n_operations, -1)
    for machine, order in enumerate(orders):
        if order.ndim != 1 or (order.size and not 0 <= order.min() <= order.max() < shop.n_operations):
            raise InputError(
                f"the sequence of {quoted(shop.machines[machine])} must list exactly its operations"
            )
        machines[order] = machine
    if sum(map(len, orders)) > np.count_nonzero(machines >= 0):
        raise InputError("a sequence lists an operation twice")
    astray = (
        shop.plant.choices.find(machines) < 0 if "choice" in shop.rules else machines != shop.machine_indices
    )
    if astray.any():
        operation = shop.operation(int(astray.argmax()))
        raise InputError(
            f"job {quoted(operation.job)}, operation {operation.step} "
            "is not in the sequence of a machine that can run it"
        )
    return orders, machines
