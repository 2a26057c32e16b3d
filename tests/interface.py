"""All that a program can call. Run with a release's xencs, this prints that release's fixture."""

import dataclasses
import inspect
import json
from importlib import import_module

import typer

import xencs
from xencs.cli import app

MODULES = ("xencs.streams", "xencs.scales", "xencs.kinds")
# Of pydantic's, those that its manual told users to call. The rest were its own machinery.
MACHINERY = [
    "__get_pydantic_core_schema__",
    "__get_pydantic_json_schema__",
    "construct",
    "from_orm",
    "model_computed_fields",
    "model_config",
    "model_construct",
    "model_extra",
    "model_parametrized_name",
    "model_post_init",
    "model_rebuild",
    "model_validate_strings",
    "parse_file",
    "schema_json",
    "update_forward_refs",
    "validate",
]


def signature(thing):
    """Words such as `a`, `b=1` and `*c=None`, where a star marks one that must be named."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return ""
    words = []
    for each in parameters:
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD) and each.name != "self":
            is_plain = isinstance(each.default, str | int | float | None)
            default = f"={each.default!r}".replace(" ", "_") if is_plain else "=…"
            star = "*" * (each.kind == each.KEYWORD_ONLY)
            words.append(star + each.name + ("" if each.default is each.empty else default))
    return " ".join(words)


def of_class(name, kind):
    if fields := getattr(kind, "model_fields", None):
        keys = [kind.positional] * bool(kind.positional) + [f"*{key}" for key in fields]
        defaults = {key: field.default for key, field in fields.items() if key != "seed"}
        plain = {k: v for k, v in defaults.items() if isinstance(v, str | int | float | None)}
        yield name, " ".join(f"{k}={plain.get(k.lstrip('*'), '…')}".replace(" ", "_") for k in keys)
        yield from ((f"{name} preset {preset}", "") for preset in kind.presets)
    else:
        yield name, signature(kind)
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    for member in sorted({*dir(kind), *(each.name for each in fields)} - set(MACHINERY)):
        value = getattr(kind, member, None)
        is_ours = str(getattr(value, "__module__", "")).startswith("xencs")
        if not member.startswith("_") or (
            member.endswith("__")
            and inspect.isfunction(value)
            and is_ours
            and member not in ("__init__", "__post_init__", "__init_subclass__")
        ):
            yield f"{name}.{member}", signature(value) if is_ours else ""


def python_names():
    for module in (xencs, *map(import_module, MODULES)):
        own = (
            n for n, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__
        )
        for name in getattr(module, "__all__", None) or [n for n in own if n[0] != "_"]:
            thing, title = getattr(module, name), f"{module.__name__.split('.')[-1]}.{name}"
            yield from (
                of_class(title, thing) if inspect.isclass(thing) else [(title, signature(thing))]
            )


def commands(command, path):
    flags = (flag for each in command.params for flag in (*each.opts, *each.secondary_opts))
    yield from ((f"{path} {flag}", "") for flag in flags if flag.startswith("-"))
    context = typer.Context(command)
    for name in command.list_commands(context) if hasattr(command, "list_commands") else ():
        yield from commands(command.get_command(context, name), f"{path} {name}")


def interface():
    """By the name of a class, a function or a command: its members or flags, with signatures."""
    found = {}
    for name, words in [*python_names(), *commands(typer.main.get_command(app), "xencs")]:
        group = name.rpartition(" ")[0] or ".".join(name.split(".")[:2])
        found.setdefault(group, {})[name.removeprefix(group).strip(" .")] = words
    return found


if __name__ == "__main__":
    lines = (
        f" {json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in interface().items()
    )
    print("{\n" + ",\n".join(lines) + "\n}")
