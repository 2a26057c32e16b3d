"""A recipe's parameters as Python shows them: in its signature, and in its docstring."""

import inspect
import textwrap
from collections.abc import Iterator, Mapping
from keyword import iskeyword

from xencs.base.parameters import Field
from xencs.composing.groups import FOLDED


def _name(key: str) -> str:
    return f"{key}_" if iskeyword(key) else key


def _in_order(fields: Mapping[str, Field], positional: str) -> list[tuple[str, Field]]:
    """The model's own come before those that all share."""

    def rank(entry: tuple[str, Field]) -> tuple[bool, bool, bool]:
        return entry[0] != positional, entry[1].group in FOLDED, entry[1].group == "Output"

    return sorted(fields.items(), key=rank)


def signature(fields: Mapping[str, Field], positional: str) -> inspect.Signature:
    def parameter(key: str, field: Field) -> inspect.Parameter:
        make = inspect.Parameter
        default = None if callable(field.default) else field.default
        kind = make.POSITIONAL_OR_KEYWORD if key == positional else make.KEYWORD_ONLY
        return make(_name(key), kind, default=make.empty if field.is_required() else default)

    return inspect.Signature([parameter(*entry) for entry in _in_order(fields, positional)])


def _entries(fields: Mapping[str, Field], positional: str) -> Iterator[str]:
    for key, field in _in_order(fields, positional):
        notes = [field.kind.limit, "may be a stream" if "~" in field.kind.metavar else ""]
        remark = f" ({'; '.join(filter(None, notes))})" if any(notes) else ""
        text = f"{_name(key)}: {field.description}{remark}"
        yield textwrap.fill(text, 92, initial_indent="    ", subsequent_indent="        ")


class Docstring:
    """A class's own text, and its parameters, which are listed only when someone asks."""

    def __init__(self, text: str | None) -> None:
        self.text = text or ""

    def __get__(self, _: object, recipe: type) -> str:
        entries = _entries(vars(recipe)["model_fields"], getattr(recipe, "positional", ""))
        return "\n".join([inspect.cleandoc(self.text), "", "Args:", *entries])
