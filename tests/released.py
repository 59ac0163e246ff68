"""The record of what has been released: the names, and the arguments of each.

At a release, `python tests/released.py` adds what the project then offers to released_names.txt
and released_arguments.txt. It never removes a name, and it refuses to record a broken call.
"""

import ast
import doctest
import inspect
import json
import pkgutil
import re
from collections import defaultdict
from functools import cached_property
from importlib import import_module
from inspect import Parameter
from pathlib import Path

import pvlib_irrig

ROOT = Path(__file__).parents[1]
NAMES, ARGUMENTS = ROOT / "tests/released_names.txt", ROOT / "tests/released_arguments.txt"
BY_POSITION = Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD
BY_KEYWORD = Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY
ANY_NUMBER = Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD

# ---- Holding today's code to the record


def recorded():
    """Each recorded path, with its arguments as text. A property has none."""
    lines = ARGUMENTS.read_text("utf-8").splitlines()
    return dict(re.fullmatch(r"([^(]+)(.*)", line).groups() for line in lines)


def breaks(released, function):
    """Why a call that the released arguments allowed could now fail, or mean something else."""
    names = {}
    exec(f"def released{released}: ...", names)
    before = inspect.signature(names["released"]).parameters
    now = inspect.signature(function).parameters
    positions = [name for name in now if now[name].kind in BY_POSITION]
    kinds = {parameter.kind for parameter in now.values()}

    faults, kept = [], set()
    for place, old in enumerate(before.values()):
        if old.kind in ANY_NUMBER:
            if old.kind not in kinds:
                faults.append(f"{old} is gone")
            elif old.kind == Parameter.VAR_POSITIONAL and len(positions) > place:
                faults.append(f"{positions[place]} takes the first of {old}")
            continue
        name = old.name
        if old.kind == Parameter.POSITIONAL_ONLY and place < len(positions):
            name = positions[place]  # no caller could use its name
        if name not in now:
            faults.append(f"{name} is gone")
            continue
        kept.add(name)
        if old.kind in BY_POSITION and positions[place : place + 1] != [name]:
            faults.append(f"{name} is no longer in place {place + 1}")
        if old.kind in BY_KEYWORD and now[name].kind not in BY_KEYWORD:
            faults.append(f"{name} can no longer be given by name")
        if is_required(now[name]) and not is_required(old):
            faults.append(f"{name} is no longer optional")
    for name, new in now.items():
        if name not in kept and is_required(new):
            faults.append(f"{name} is new, and is not optional")
    return faults


def is_required(parameter):
    return parameter.default is Parameter.empty and parameter.kind not in ANY_NUMBER


def faults_of(path, released):
    """What is wrong today with one line of the record."""
    try:
        thing = pkgutil.resolve_name(path)
    except (ImportError, AttributeError):
        return [] if not released and is_field(path) else ["it is gone"]
    if not released:
        return ["it was a property, and is now a method"] if callable(thing) else []
    if not callable(thing):
        return ["it can no longer be called"]
    return breaks(released, thing)


def is_field(path):
    """A property may become an attribute of the instance, if the class annotates it."""
    owner, _, name = path.rpartition(".")
    classes = inspect.getmro(pkgutil.resolve_name(owner))
    return any(name in inspect.get_annotations(each) for each in classes)


# ---- Adding a release to the record


def offered():
    """By module: the names released before, those in any `__all__`, and those that pages use."""
    names = defaultdict(set)
    for line in NAMES.read_text("utf-8").splitlines():
        module, *earlier = line.split()
        names[module].update(earlier)

    programs = shown_programs()
    found = pkgutil.walk_packages(pvlib_irrig.__path__, "pvlib_irrig.")
    for module in ["pvlib_irrig", *(each.name for each in found if "__" not in each.name)]:
        for name in getattr(import_module(module), "__all__", ()):
            names[module].add(name)
            text = inspect.getdoc(pkgutil.resolve_name(f"{module}:{name}")) or ""
            examples = doctest.DocTestParser().get_examples(text)
            programs.append("".join(example.source for example in examples))
    for program in programs:
        for module, name in used_by(program):
            names[module].add(name)
    return names


def shown_programs():
    """The code of each notebook, and each import or example in a page or in a notebook's prose."""
    pages = [path.read_text("utf-8") for path in (*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"))]
    programs = []
    for path in ROOT.glob("notebooks/**/[!.]*.ipynb"):
        sources = defaultdict(list)
        for cell in json.loads(path.read_text("utf-8"))["cells"]:
            sources[cell["cell_type"]].append("".join(cell["source"]))
        programs.append("\n".join(sources["code"]))
        pages += sources["markdown"]
    for page in pages:
        programs.append("\n".join(re.findall(r"(?s)```python\n(.*?)```", page)))
        programs += re.findall(r"from pvlib_irrig[\w.]* import \w+(?:, \w+)*", page)
    return programs


def used_by(program):
    """Each (module, name) that a program imports, or takes from a module that it imported."""
    nodes, modules = list(ast.walk(ast.parse(program))), {}
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("pvlib_irrig"):
            for alias in node.names:
                thing = pkgutil.resolve_name(f"{node.module}.{alias.name}")
                is_exported = alias.name in getattr(import_module(node.module), "__all__", ())
                if inspect.ismodule(thing) and not is_exported:
                    modules[alias.asname or alias.name] = f"{node.module}.{alias.name}"
                else:
                    yield node.module, alias.name
        elif isinstance(node, ast.Import):
            for alias in node.names:
                if alias.name.startswith("pvlib_irrig"):
                    modules[alias.asname or alias.name] = alias.name
    for node in nodes:
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) in modules:
            yield modules[ast.unparse(node.value)], node.attr


def is_ours(thing):
    return (getattr(thing, "__module__", None) or "").startswith("pvlib_irrig")


def arguments(function):
    """As in `(weather, panel=..., *, n_jobs=...)`: names, order and kinds, and what is optional."""
    plain = []
    for parameter in inspect.signature(function).parameters.values():
        default = Parameter.empty if parameter.default is Parameter.empty else ...
        plain.append(Parameter(parameter.name, parameter.kind, default=default))
    return str(inspect.Signature(plain)).replace("=Ellipsis", "=...")


def describe(path, thing):
    """The record's lines for a function, or for a class with its public methods and properties."""
    is_class = inspect.isclass(thing)
    if not (is_class and issubclass(thing, Exception) and not is_ours(thing.__init__)):
        yield path + arguments(thing)
    for name in dir(thing) if is_class else ():
        if name.startswith("_") and name != "__call__":
            continue
        member = getattr(thing, name, None)
        getter = getattr(member, "fget", None) or getattr(member, "func", None)
        if isinstance(member, property | cached_property) and is_ours(getter):
            yield f"{path}.{name}"
        elif inspect.isroutine(member) and callable(member) and is_ours(member):
            yield f"{path}.{name}{arguments(member)}"


def record():
    broken = [path for path, released in recorded().items() if faults_of(path, released)]
    if broken:
        raise SystemExit(f"Mend these first: {', '.join(broken)}")
    names, lines, seen = offered(), [], []
    for module in sorted(names):
        for name in sorted(names[module]):
            thing = pkgutil.resolve_name(f"{module}:{name}")
            # Something that has several paths is described once, at the first of them.
            if callable(thing) and is_ours(thing) and thing not in seen:
                seen.append(thing)
                lines += describe(f"{module}:{name}", thing)
    listed = [" ".join([module, *sorted(names[module])]) for module in sorted(names)]
    NAMES.write_text("\n".join(listed) + "\n", "utf-8")
    ARGUMENTS.write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    record()
