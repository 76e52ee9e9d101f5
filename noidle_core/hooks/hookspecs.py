"""The hooks that a plugin may implement. Each is marked with `noidle_core.hookimpl`."""

from collections.abc import Iterable

import pluggy

from noidle_core.hooks.format import Format
from noidle_core.hooks.solver import Solver

PROJECT = "noidle"  # also the entry point group

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec
def noidle_solvers() -> Iterable[Solver]:
    """The solvers that this plugin offers. Called once, when the plugin is registered."""
    return ()


@hookspec
def noidle_formats() -> Iterable[Format]:
    """The file formats that this plugin offers. Called once, when the plugin is registered."""
    return ()
