"""The command of a model, built from its recipe's parameters."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from keyword import iskeyword
from typing import Annotated, Any

import typer

from xencs.base import kinds
from xencs.base.errors import InputError
from xencs.cli import output
from xencs.composing.groups import LIVE
from xencs.composing.recipe import FILE_ONLY, Recipe, draw_seed
from xencs.models import recipe_class

_SHARED: dict[str, tuple[Any, Any]] = {
    "outputs": (output.Outputs, None),
    "engine": (output.Engine, "auto"),
    "play": (output.Play, False),
    "driver": (output.Driver, None),
    "device": (output.Device, None),
    "no_cache": (output.NoCache, False),
    "as_json": (output.Json, False),
    "quiet": (output.Quiet, False),
}
_PATCHES = {
    "analogique": "xencs.models.analogique.live",
    "gendy": "xencs.models.gendy.live",
    "sieve rhythm": "xencs.models.sieve.live",
}


def _live_option(flag: str, metavar: str, help: str) -> tuple[Any, Any]:
    option = output.option(flag, metavar=metavar, help=help, group=LIVE)
    return (Annotated[str | None, option], None) if metavar else (Annotated[bool, option], False)


_LIVE = {
    "live": _live_option("--live", "", "play without end, with controls; -o x.csd only writes it"),
    "for_": _live_option("--for", "TIME", "stop after so long"),
    "offline": _live_option("--offline", "", "only record, as fast as it can"),
    "midi": _live_option("--midi", "DEVICE|FILE", "a MIDI input, or a .mid to play it"),
    "cc": _live_option("--cc", "N=CONTROL,…", "MIDI controllers [20 to 31, in order]"),
    "port": _live_option("--port", "N", "UDP port for OSC; 0 for any free one [7400]"),
    "host": _live_option("--host", "ADDRESS", "where to listen [127.0.0.1, this machine only]"),
    "reply_port": _live_option("--reply-port", "N", "answer there, not to the sender's port"),
    "buffer": _live_option("--buffer", "N", "frames that the device holds [768]"),
}


def _annotation(model: type[Recipe], key: str) -> Any:
    """Every value arrives as text or None: the recipe does the reading and has the defaults."""
    field, kind = model.model_fields[key], model.kind(key)
    flag, help = "--" + key.replace("_", "-"), field.description or ""
    group = model.group(key)
    choices = tuple(model.presets) if key == "preset" else kind.choices
    if len(kind.choices) > 20:
        help += f": {', '.join(choices[:4])} … (xencs doctor lists all)"
    elif kind.choices and kind.metavar == "NAME":
        help += ": " + ", ".join(choices)
    if kind is kinds.SWITCH:
        flags = f"{flag}/--no-{flag[2:]}"
        return Annotated[bool | None, output.option(flags, help=help, group=group)]
    if field.default is not None and key != "seed" and not field.is_required():
        help += f" [{kinds.word(field.default)}]"
    if key == model.positional:
        return Annotated[list[str] | None, typer.Argument(metavar=kind.metavar, help=help)]
    complete = output.completing(choices) if choices else None
    return Annotated[
        str | None,
        output.option(flag, help=help, metavar=kind.metavar, group=group, autocompletion=complete),
    ]


@contextmanager
def _positional_unnamed(model: type[Recipe]) -> Iterator[None]:
    """The parameter that has no flag must not be reported as one."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error)) if error.key == model.positional else error from None


def model_command(name: str) -> Callable[..., None]:
    model = recipe_class(name)
    live_options = _LIVE if name in _PATCHES else {}

    def compose(**given: Any) -> None:
        shared = {key: given.pop(key) for key in _SHARED}
        flags = {key: given.pop(key) for key in live_options}
        values = {key: value for key, value in given.items() if value not in (None, [], ())}
        if len(values.get(model.positional, ())) == 1:
            values[model.positional] = values[model.positional][0]
        if flags.get("live"):
            from xencs.cli import live

            with _positional_unnamed(model):
                return live.play(_PATCHES[name], {"seed": draw_seed(), **values}, shared | flags)
        for key, value in flags.items():
            if value:
                raise InputError("is only for --live", key=key.rstrip("_"))
        delivery = output.Delivery(**shared)
        from xencs.take import Take  # While the engine loads.

        with _positional_unnamed(model):
            recipe = model(**values)
        options: Any = {"engine": delivery.engine, "cache": not delivery.no_cache}
        delivery.deliver(lambda bar: Take(recipe, progress=bar, **options))

    keys = [key for key in model.model_fields if key != "preset" or model.presets]
    keys = [key for key in keys if model.group(key) != FILE_ONLY]
    parameters: dict[str, tuple[Any, Any]] = {
        f"{key}_" if iskeyword(key) else key: (_annotation(model, key), None) for key in keys
    }
    parameters = {"outputs": _SHARED["outputs"], **parameters, **_SHARED, **live_options}
    compose.__annotations__ = {key: annotation for key, (annotation, _) in parameters.items()}
    compose.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [
            inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=note)
            for key, (note, default) in parameters.items()
        ]
    )
    examples = "".join(f"\n  {line}" for line in model.examples or [f"xencs {name} --seed 1"])
    compose.__doc__ = f"{model.summary()}\n\nExamples:{examples}"
    return compose
