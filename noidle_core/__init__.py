"""Shop scheduling for machines that must not stand idle. Only the names below are public."""

from noidle_core.batch.run import Run
from noidle_core.batch.solving import solve_many
from noidle_core.charts import gantt
from noidle_core.context import Context
from noidle_core.errors import InputError, NoidleError, NoidleWarning, PluginError
from noidle_core.format import Format
from noidle_core.generation import generate
from noidle_core.hookspecs import hookimpl
from noidle_core.instance import Instance, Job, Operation
from noidle_core.objective import Objective, Status
from noidle_core.reading import parse, read, read_all
from noidle_core.registry import Registry, default_registry
from noidle_core.result import Progress, Result
from noidle_core.schedule import Schedule
from noidle_core.schedule_files import read_schedule, write_schedule
from noidle_core.selection import explain, select
from noidle_core.solver import Answer, Solver
from noidle_core.solving import solve
from noidle_core.source import Source
from noidle_core.table import Table
from noidle_core.verification import verify
from noidle_core.writing import write

__all__ = [
    "Answer",
    "Context",
    "Format",
    "InputError",
    "Instance",
    "Job",
    "NoidleError",
    "NoidleWarning",
    "Objective",
    "Operation",
    "PluginError",
    "Progress",
    "Registry",
    "Result",
    "Run",
    "Schedule",
    "Solver",
    "Source",
    "Status",
    "Table",
    "default_registry",
    "explain",
    "gantt",
    "generate",
    "hookimpl",
    "parse",
    "read",
    "read_all",
    "read_schedule",
    "select",
    "solve",
    "solve_many",
    "verify",
    "write",
    "write_schedule",
]
