"""The plugins that offer two solvers each. Their names are released, so `--disable` must go on leaving out both."""

from types import ModuleType

from noidle_core import Solver, hookimpl

from .solvers import anneal, flowshop, permutation, repair


class _Bundle:
    def __init__(self, *modules: ModuleType) -> None:
        self.modules = modules

    @hookimpl
    def noidle_solvers(self) -> list[Solver]:
        return [solver for module in self.modules for solver in module.noidle_solvers()]


ANNEAL, FLOWSHOP = _Bundle(anneal, repair), _Bundle(flowshop, permutation)
