"""Runs the tabu search on each worker."""

import numpy as np

from noidle_core import Context, Instance

from ..shared.compiled import run_compiled
from ..shared.tabu.search import Elite, TabuSearch, load_tabu_kernel


def search(shop: Instance, context: Context) -> None:
    elite = Elite(shop)

    def work(generator: np.random.Generator) -> None:
        tabu = TabuSearch(shop, context, generator, elite, windowed=False)
        while not context.should_stop():
            if answer := tabu.burst():
                context.report(answer)

    run_compiled(context, lambda: load_tabu_kernel(shop), work)
