"""The public interface as one fact to a line. Run this file at a release to freeze it."""

import enum
import inspect

import attrs
import typer.main

import noidle_core
import noidle_core.testing
from noidle_core.cli.app import app

_PROTOCOLS = ("__len__", "__iter__", "__getitem__", "__index__")


def facts():
    for module in (noidle_core, noidle_core.testing):
        for name in module.__all__:
            yield from _of_object(f"{module.__name__}.{name}", getattr(module, name))
    for name, value in _returned_objects().items():
        yield from _of_members(name, type(value))
    yield from _of_command("noidle", typer.main.get_command(app))


def _returned_objects():
    """Not exported, but in every caller's hands."""
    shop = noidle_core.parse("a: M(1)")
    return {
        "Entry": noidle_core.solve(shop).schedule[0],
        "Verdict": noidle_core.explain(shop)[0],
        "Violation": noidle_core.verify(shop, [])[0],
        "Plugin": noidle_core.Registry().plugins[0],
    }


def _of_object(name, value):
    yield f"{name} exists"
    if inspect.isclass(value):
        for base in value.__mro__[1:]:
            if base.__module__ in ("builtins", "enum") or base.__name__ in noidle_core.__all__:
                yield f"{name} is a {base.__name__}"
        yield from _of_members(name, value)
        if issubclass(value, enum.Enum):
            yield from (f"{name}.{member.name} is {member.value}" for member in value)
        elif not issubclass(value, BaseException):
            yield from _of_signature(name, value)
    elif inspect.isfunction(inspect.unwrap(value)):
        yield from _of_signature(name, value)


def _of_members(name, kind):
    own = [base for base in kind.__mro__ if base.__module__.startswith("noidle")]
    members = {member for base in own for member in vars(base)}
    members.update(attrs.fields_dict(kind) if attrs.has(kind) else ())
    for member in sorted(members):
        if not member.startswith("_") or member in _PROTOCOLS:
            yield f"{name}.{member} exists"
            if inspect.isfunction(value := getattr(kind, member, None)):
                yield from _of_signature(f"{name}.{member}", value)


def _of_signature(name, function):
    parameters = [
        each for each in inspect.signature(function).parameters.values() if each.kind != each.VAR_KEYWORD
    ]
    yield f"{name}() needs " + " ".join(each.name for each in parameters if each.default is each.empty)
    for place, each in enumerate(parameters):
        yield f"{name}() takes {each.name}"
        if each.kind is each.POSITIONAL_OR_KEYWORD:
            yield f"{name}() takes {each.name} at place {place}"
        if each.default is not each.empty:
            yield f"{name}() has the default {each.name}={each.default!r}"


def _of_command(name, command):
    yield f"{name} needs " + " ".join(each.name for each in command.params if each.required)
    for each in command.params:
        form = "switch" if getattr(each, "is_flag", False) else "value"
        many = "many" if each.multiple or each.nargs == -1 else "one"
        for spelling in (*each.opts, *each.secondary_opts):
            yield f"{name} takes {spelling}: {form}, {many}, by default {each.default}"
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from _of_command(f"{name} {word}", subcommand)


if __name__ == "__main__":
    print(*(fact.strip() for fact in facts()), sep="\n")
