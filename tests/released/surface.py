"""What a program can name: modules, objects and their parameters, commands and their flags."""

import functools
import importlib
import inspect
from pathlib import Path

import typer

import qlib
from qteach.cli import app

# A result's class has no public name, so each kind is reached by an expression.
MODELS = {
    "queue": 'qlib.Queue("M/M/2/5", 3, 2)',
    "network": "qlib.closed_network(population=3, service_rates=[8, 8], visits=[3, 4])",
    "chain": "qlib.MarkovChain(rates=[[0, 1], [2, 0]])",
    "signals": "qlib.GNetwork(arrival_rates=[1], service_rates=[2], negative_arrival_rates=[1])",
}


@functools.cache
def find(subject):
    """A module by its path, a name in it after a colon, or the value of an expression."""
    if "(" in subject:
        return eval(subject.format(**MODELS), {"qlib": qlib, "root": Path(__file__).parents[2]})
    module, _, name = subject.partition(":")
    found = importlib.import_module(module)
    return getattr(found, name) if name else found


def attributes(thing):
    """The fields of a dataclass are not in its `dir` unless they have defaults."""
    return {*dir(thing), *getattr(thing, "__dataclass_fields__", ())}


def parameters(thing, name):
    """Such as ["model", "method='auto'", "*", "exact=False"], or None if it is not called."""
    member = inspect.getattr_static(thing, name, None)
    if inspect.ismodule(thing) or isinstance(member, classmethod | staticmethod):
        member = getattr(thing, name)
    if not callable(member):
        return None
    try:
        listed = inspect.signature(member).parameters.values()
    except ValueError:  # an exception, or a built-in
        return None
    found = []
    for p in listed:
        if p.kind is p.KEYWORD_ONLY and "*" not in found:
            found.append("*")
        text = str(p.replace(annotation=p.empty))
        found.append(text.partition("=")[0] + "=..." if " at 0x" in text else text)
    return found


def broken_calls(old, new):
    """Why some call that fitted the old parameters does not fit the new ones."""
    if old is None:
        return []
    if new is None:
        return ["can no longer be called"]
    positional = old[: old.index("*")] if "*" in old else old

    def fits(was, now):  # a parameter may gain a default, and may not lose or change one
        return was in (now, now.partition("=")[0])

    faults = [f"lost {was}" for was in old if was != "*" and not any(fits(was, p) for p in new)]
    in_place = [p for p in positional if not p.startswith("**")]
    if not faults and not all(map(fits, in_place, [*new, *[""] * len(in_place)])):
        faults.append("changed its order")
    return faults + [f"needs {p}" for p in new if p not in old and not {"=", "*"} & set(p)]


def commands(command=None, path="qlib"):
    """By command, its arguments in order and then its flags, as parameters."""
    command = command or typer.main.get_command(app)
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    words = [p.name if p.required else f"{p.name}=" for p in arguments] + ["*"]
    for option in (p for p in command.params if p not in arguments):
        kind = "" if option.required else "=flag" if option.is_flag else "=value"
        words += [flag + kind for flag in (*option.opts, *option.secondary_opts)]
    found = {path: words}
    for name, inner in getattr(command, "commands", {}).items():
        found |= commands(inner, f"{path} {name}")
    return found
