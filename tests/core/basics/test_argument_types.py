"""An argument of the wrong type is named in the error, with what it takes."""

import os
import pickle
from fractions import Fraction
from pathlib import Path
from types import MappingProxyType, SimpleNamespace

import numpy as np
import pytest
from attrs.exceptions import NotCallableError

import noidle_core as noidle
from noidle_core import InputError, NoidleError, PluginError

SHOP = noidle.Instance.from_jobs({"a": [("x", 1), ("y", 2)], "b": [("x", 2), ("y", 1)]})
SCHEDULE = noidle.Schedule(SHOP, [0, 1, 1, 3])
ARRAYS = {"job_offsets": [0, 1], "machine_indices": [0], "ticks": [1], "machines": 1}
SOLVER = {
    "name": "mine",
    "summary": "",
    "guarantee": "exact",
    "applies": lambda *_: (True, ""),
    "solve": lambda *_: None,
}
SOURCE = noidle.Source("job,time\na,1\n")
(TABLE,) = SOURCE.tables()


def in_a_solver(call):
    """Raises what `call(context)` raises or reports."""
    try:
        noidle.solve(SHOP, noidle.Solver(**SOLVER | {"solve": lambda _, context: call(context)}))
    except PluginError as error:
        raise error.__cause__ from None


# Each callable, with arguments that are right.
CALLS = {
    "Answer": (noidle.Answer, {}),
    "Context.report": (lambda answer: in_a_solver(lambda context: context.report(answer)), {}),
    "Context.time_sequences": (lambda sequences: in_a_solver(lambda it: it.time_sequences(sequences)), {}),
    "Format": (noidle.Format, {"name": "mine", "summary": ""}),
    "Instance": (noidle.Instance, ARRAYS),
    "Instance.from_dict": (noidle.Instance.from_dict, {}),
    "Instance.from_jobs": (noidle.Instance.from_jobs, {"jobs": [[("x", 1)]]}),
    "Instance.jobs[]": (SHOP.jobs.__getitem__, {}),
    "Instance.operation": (SHOP.operation, {}),
    "Instance.replace": (SHOP.replace, {}),
    "Objective": (lambda objective: noidle.Objective(objective), {}),
    "Registry": (noidle.Registry, {"installed": False}),
    "Registry.disable": (noidle.Registry(installed=False).disable, {}),
    "Registry.register": (noidle.Registry(installed=False).register, {}),
    "Schedule": (noidle.Schedule, {"instance": SHOP, "starts": SCHEDULE.starts}),
    "Schedule[]": (SCHEDULE.__getitem__, {}),
    "Solver": (noidle.Solver, SOLVER),
    "Source": (noidle.Source, {"content": b"a"}),
    "Source.check_size": (SOURCE.check_size, {}),
    "Source.error": (SOURCE.error, {"message": "", "line": 1, "column": 1}),
    "Source.error_at": (SOURCE.error_at, {"message": "", "offset": 0}),
    "Source.tables": (SOURCE.tables, {}),
    "Status": (lambda status: noidle.Status(status), {}),
    "Table.cell": (TABLE.cell, {"row": 0, "column": 0}),
    "Table.error": (TABLE.error, {"message": "", "row": 0}),
    "Table.numbers": (TABLE.numbers, {"what": "time"}),
    "Table.stored_name": (TABLE.stored_name, {}),
    "Table.to_csv": (TABLE.to_csv, {}),
    "Table.to_xlsx": (TABLE.to_xlsx, {"rows": [[1]], "title": "sheet"}),
    "explain": (noidle.explain, {"shop": SHOP}),
    "generate": (noidle.generate, {}),
    "parse": (noidle.parse, {"text": "a: x(1)"}),
    "read": (noidle.read, {"path": "shop.noidle"}),
    "read_all": (noidle.read_all, {"path": "shop.noidle"}),
    "select": (noidle.select, {"shop": SHOP}),
    "solve": (noidle.solve, {"shop": SHOP}),
    "verify": (noidle.verify, {"shop": SHOP, "schedule": SCHEDULE}),
    "write": (noidle.write, {"shop": SHOP, "path": "out.json"}),
}

# The callable, the argument, a wrong value, part of what it takes, and a class that handlers may rely on.
WRONG = [
    ("Answer", "sequences", 3, "operations in order", TypeError),
    ("Answer", "status", True, "text", InputError),
    ("Answer", "lower_bound", 2.5, "whole number", TypeError),
    ("Answer", "reason", None, "text", TypeError),
    ("Context.report", "answer", SCHEDULE, "an Answer", NoidleError),
    ("Context.time_sequences", "sequences", None, "operations in order", TypeError),
    ("Format", "name", 3, "text", InputError),
    ("Format", "summary", None, "text", TypeError),
    ("Format", "detect", 1.0, "a function", NotCallableError),
    ("Format", "read", "read", "a function", NotCallableError),
    ("Format", "write", True, "a function", NotCallableError),
    ("Format", "extensions", ".txt", "list or set of str", TypeError),
    ("Format", "extensions", [3], "list or set of str", TypeError),
    ("Format", "suffix", None, "text", TypeError),
    ("Format", "holds", "decimals", "list or set of str", TypeError),
    ("Format", "holds", [3], "list or set of str", ValueError),
    ("Instance", "job_offsets", 1, "integers", InputError),
    ("Instance", "machine_indices", ["x"], "integers", InputError),
    ("Instance", "ticks", [1.5], "integers", InputError),
    ("Instance", "machines", 1.0, "list of names", InputError),
    ("Instance", "machines", [1], "text", InputError),
    ("Instance", "decimals", "1", "an int", InputError),
    ("Instance", "job_names", "a", "list of names", InputError),
    ("Instance", "no_idle", True, "machine names", InputError),
    ("Instance", "no_idle", [0], "machine names", InputError),
    ("Instance", "no_idle", [["M1"]], "machine names", TypeError),
    ("Instance", "name", 3, "text", InputError),
    ("Instance.from_dict", "document", "{}", "a dict", InputError),
    ("Instance.from_jobs", "jobs", 3, "list of routes", InputError),
    ("Instance.from_jobs", "machines", 3, "list of names", InputError),
    ("Instance.jobs[]", "index", "a", "whole number", TypeError),
    ("Instance.operation", "index", 1.0, "whole number", TypeError),
    ("Instance.replace", "no_idle", 3, "machine names", InputError),
    ("Instance.replace", "name", Path("a"), "text", InputError),
    ("Objective", "objective", None, "text, such as makespan", InputError),
    ("Registry", "disable", None, "list of names", TypeError),
    ("Registry.disable", "name", 3, "text", TypeError),
    ("Registry.register", "plugin", ["mine"], "a Solver", PluginError),
    ("Registry.register", "plugin", None, "a Solver", PluginError),
    ("Schedule", "instance", "a: x(1)", "an Instance", AttributeError),
    ("Schedule", "starts", None, "integers", InputError),
    ("Schedule", "objective", 1, "text, such as makespan", InputError),
    ("Schedule[]", "index", slice(2), "whole number", TypeError),
    ("Solver", "name", None, "text", InputError),
    ("Solver", "summary", 3, "text", TypeError),
    ("Solver", "guarantee", True, "one of polynomial", InputError),
    ("Solver", "applies", True, "a function", NotCallableError),
    ("Solver", "solve", None, "a function", NotCallableError),
    ("Solver", "rank", "1", "an int", TypeError),
    ("Solver", "options", ["depth"], "a dict", TypeError),
    ("Solver", "options", {1: 1}, "text", InputError),
    ("Solver", "options", {"depth": None}, "bool, int, float or str", TypeError),
    ("Solver", "share", 0.5, "a function", NotCallableError),
    ("Source", "content", Path("a"), "bytes or str", AttributeError),
    ("Source", "name", Path("a"), "text", AttributeError),
    ("Source", "encoding", 1252, "text", TypeError),
    ("Source.check_size", "operations", "3", "whole number", TypeError),
    ("Source.check_size", "machines", None, "whole number", TypeError),
    ("Source.error", "line", "1", "whole number", TypeError),
    ("Source.error", "column", "1", "whole number", TypeError),
    ("Source.error", "width", "1", "whole number", TypeError),
    ("Source.error_at", "offset", None, "whole number", TypeError),
    ("Source.tables", "most_rows", "1", "whole number", ValueError),
    ("Status", "status", 1, "one of optimal", InputError),
    ("Table.cell", "row", "1", "whole number", TypeError),
    ("Table.cell", "column", "job", "whole number", TypeError),
    ("Table.error", "row", None, "whole number", TypeError),
    ("Table.error", "column", "job", "whole number", TypeError),
    ("Table.numbers", "places", (1, 1), "pairs", TypeError),
    ("Table.numbers", "places", None, "pairs", TypeError),
    ("Table.stored_name", "name", 3, "text", TypeError),
    ("Table.to_csv", "rows", None, "list of rows", TypeError),
    ("Table.to_csv", "rows", [1], "list of cells", TypeError),
    ("Table.to_xlsx", "rows", [1], "list of cells", TypeError),
    ("Table.to_xlsx", "title", 3, "text", TypeError),
    ("explain", "shop", "a: x(1)", "an Instance", InputError),
    ("explain", "objective", None, "text, such as makespan", InputError),
    ("explain", "registry", "mine", "a Registry", AttributeError),
    ("generate", "kind", ["unit"], "one of job-shop", TypeError),
    ("generate", "jobs", "3", "whole number", InputError),
    ("generate", "machines", 3.0, "whole number", InputError),
    ("generate", "operations", [3], "whole number", InputError),
    ("generate", "max_duration", None, "whole number", TypeError),
    ("generate", "seed", None, "whole number", InputError),
    ("parse", "text", Path("a"), "str or bytes", InputError),
    ("parse", "format", ["json"], "name of a format", TypeError),
    ("parse", "instance", 0, "text", TypeError),
    ("parse", "registry", ["mine"], "a Registry", AttributeError),
    ("read", "path", None, "os.PathLike", InputError),
    ("read", "format", 3, "name of a format", InputError),
    ("read", "instance", ["a"], "text", TypeError),
    ("read", "encoding", 1252, "text", TypeError),
    ("read", "registry", noidle.Registry, "a Registry", AttributeError),
    ("read_all", "path", ["shop.noidle"], "os.PathLike", InputError),
    ("select", "shop", None, "an Instance", InputError),
    ("solve", "shop", Path("shop.noidle"), "an Instance", InputError),
    ("solve", "solver", ["johnson"], "a name or a Solver", InputError),
    ("solve", "objective", 1, "text, such as makespan", InputError),
    ("solve", "time_limit", "10", "seconds", InputError),
    ("solve", "time_limit", None, "seconds", InputError),
    ("solve", "seed", 1.5, "whole number", InputError),
    ("solve", "workers", "2", "whole number", InputError),
    ("solve", "options", ["a.b=1"], "a mapping", AttributeError),
    ("solve", "initial", "plan.csv", "read_schedule", InputError),
    ("solve", "initial", [0, 1, 1, 3], "an Entry", InputError),
    ("solve", "progress", True, "a function", TypeError),
    ("solve", "registry", "mine", "a Registry", AttributeError),
    ("verify", "shop", SCHEDULE, "an Instance", AttributeError),
    ("verify", "schedule", None, "a Schedule", InputError),
    ("verify", "schedule", [("a", 1, "x", 0, 1)], "an Entry", InputError),
    ("verify", "objective", True, "text, such as makespan", InputError),
    ("write", "shop", "out.json", "an Instance", InputError),
    ("write", "path", None, "os.PathLike", TypeError),
    ("write", "format", ["json"], "name of a format", TypeError),
    ("write", "scale", 2.0, "an int", InputError),
    ("write", "registry", "mine", "a Registry", AttributeError),
]


class Location(os.PathLike):
    def __fspath__(self):
        return "shop.noidle"


# Not what the annotations lead one to expect, and yet taken.
UNUSUAL = [
    ("Answer", "lower_bound", np.int32(3)),
    ("Answer", "lower_bound", 0.0),
    ("Answer", "sequences", np.array([[0, 2], [1, 3]])),
    ("Instance", "machines", np.int64(2)),
    ("Instance", "job_names", {"a": 1}.keys()),
    ("Instance", "name", None),
    ("Instance.operation", "index", np.uint8(1)),
    ("Registry", "disable", iter(["cpsat"])),
    ("Schedule[]", "index", SHOP.operation(1)),
    ("Solver", "trusted", 1),
    ("Source.check_size", "operations", 3.0),
    ("Table.numbers", "places", np.array([[1, 1]])),
    ("Table.to_csv", "rows", iter([iter([1])])),
    ("Table.to_xlsx", "title", None),
    ("explain", "registry", SimpleNamespace(solvers={})),
    ("generate", "jobs", np.int16(3)),
    ("generate", "seed", np.uint64(3)),
    ("parse", "text", b"a: x(1)"),
    ("parse", "format", ""),
    ("read", "path", b"shop.noidle"),
    ("read", "path", Location()),
    ("solve", "time_limit", Fraction(1, 2)),
    ("solve", "time_limit", np.float32(1)),
    ("solve", "workers", np.int8(1)),
    ("solve", "options", []),
    ("solve", "options", MappingProxyType({})),
    ("solve", "initial", iter(SCHEDULE)),
    ("solve", "registry", False),
    ("verify", "schedule", iter(SCHEDULE)),
    ("write", "path", Location()),
]


@pytest.fixture
def call(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("shop.noidle").write_text("a: x(1)")
    return lambda name, argument, value: CALLS[name][0](**CALLS[name][1] | {argument: value})


def labels(table):
    return [f"{name}-{argument}-{type(value).__name__}" for name, argument, value, *_ in table]


@pytest.mark.parametrize(("name", "argument", "value", "takes", "handled_as"), WRONG, ids=labels(WRONG))
def test_a_wrong_type_is_named_with_what_it_takes(call, name, argument, value, takes, handled_as):
    with pytest.raises(handled_as, match=rf"\b{argument}\b\S* must be .*{takes}") as caught:
        call(name, argument, value)
    assert isinstance(caught.value, NoidleError)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(("name", "argument", "value"), UNUSUAL, ids=labels(UNUSUAL))
def test_an_unusual_type_that_can_work_is_taken(call, name, argument, value):
    call(name, argument, value)


def test_a_formats_wrong_call_is_blamed_on_the_format_and_not_on_the_file(tmp_path):
    def faulty(_):
        return TABLE.cell("1", 0)

    registry = noidle.Registry(installed=False)
    registry.register(noidle.Format(name="mine", summary="", detect=faulty, read=faulty, write=faulty))
    with pytest.raises(PluginError, match="row must be"):
        noidle.parse("a", "mine", registry=registry)
    with pytest.raises(PluginError, match="row must be"):
        noidle.write(SHOP, tmp_path / "shop", "mine", registry=registry)
    with pytest.warns(noidle.NoidleWarning, match="row must be"), pytest.raises(InputError):
        noidle.parse("a", registry=registry)
