"""The arguments that several commands share, and how they lead to an instance."""

import os
import re
from collections.abc import Sequence
from typing import Annotated

from typer import Argument, Option

from noidle_core.basics.errors import InputError, quoted
from noidle_core.cli.patterns import one_file
from noidle_core.converting.reading import open_source, pick, read_source
from noidle_core.files.source import Source
from noidle_core.hooks.registry import Registry
from noidle_core.schema.instance import Instance
from noidle_core.schema.objective import TERMS

File = Annotated[
    str, Argument(metavar="FILE", help="An instance file, - for standard input, or the notation itself.")
]
From = Annotated[str | None, Option("--from", metavar="FORMAT", help="The format, instead of detecting it.")]
To = Annotated[str | None, Option(metavar="FORMAT", help="The format to write, instead of by the ending.")]
Member = Annotated[str | None, Option("--instance", metavar="NAME", help="Which instance of a collection.")]
Encoding = Annotated[str | None, Option(metavar="NAME", help="The code page of a file that is not Unicode.")]
NoIdle = Annotated[
    str | None, Option(metavar="all|none|A,B", help="The no-idle machines, instead of the file's own.")
]
Goal = Annotated[
    str,
    Option(
        "--objective",
        metavar="O",
        help=f"Terms joined by + or -then-, as in idle-then-tardiness: {', '.join(TERMS)}.",
    ),
]
Permutation = Annotated[
    bool, Option("--permutation", help="Keep one job order on all machines of a flow shop.")
]
TimeLimit = Annotated[float, Option(metavar="SECONDS", help="How long to search.")]
Seed = Annotated[int, Option(metavar="N", help="The seed of the random choices.")]
SolverOptions = Annotated[
    list[str] | None,
    Option("--option", metavar="SOLVER.NAME=VALUE", help="A solver's own setting; repeatable."),
]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Plugins = Annotated[
    list[str] | None, Option("--plugin", metavar="MODULE_OR_FILE", help="Load a plugin; repeatable.")
]
Disable = Annotated[
    list[str] | None, Option(metavar="NAME", help="Leave out a plugin, solver or format; repeatable.")
]
Debug = Annotated[bool, Option("--debug", help="Show the tracebacks of failures.")]


def source_of(file: str, encoding: str | None) -> Source:
    if re.search(r":[^/\\]*[(\[][^/\\]*$", file, re.DOTALL) and not os.path.exists(file):
        return Source(file)
    return open_source(file, encoding)


def load(
    file: str,
    format: str | None,
    member: str | None,
    encoding: str | None,
    no_idle: str | None,
    registry: Registry,
    permutation: bool = False,
) -> Instance:
    source = source_of(one_file(file), encoding)
    shop = with_no_idle(pick(source, read_source(source, format, registry), member), no_idle)
    return shop.replace(permutation=True) if permutation else shop


def with_no_idle(shop: Instance, choice: str | None) -> Instance:
    if choice is None:
        return shop
    try:
        return shop.replace(no_idle=no_idle_choice(choice, shop.machines))
    except InputError as error:
        raise InputError(f"--no-idle: {error}") from None


def no_idle_choice(text: str, machines: Sequence[str]) -> str | list[str]:
    """A machine's own name may hold a comma."""
    is_one_word = text.lower() in ("all", "none") or text in machines
    return text if is_one_word else [name.strip() for name in text.strip(", ").split(",")]


def is_folder(output: str) -> bool:
    return os.path.isdir(output) or output.endswith(("/", os.sep))


def may_be_folder(output: str) -> bool:
    return is_folder(output) or not (output == "-" or os.path.splitext(output)[1] or os.path.exists(output))


def is_same_file(one: str, other: str) -> bool:
    return os.path.isfile(one) and os.path.isfile(other) and os.path.samefile(one, other)


def check_not_an_input(output: str, inputs: Sequence[str]) -> None:
    if any(is_same_file(output, file) for file in inputs):
        raise InputError(f"{output}: this would overwrite the file that is read; choose another name")


def option_values(options: Sequence[str] | None) -> dict[str, str]:
    for option in options or ():
        if "=" not in option:
            raise InputError(f"--option takes SOLVER.NAME=VALUE, not {quoted(option)}")
    return dict(option.split("=", 1) for option in options or ())
