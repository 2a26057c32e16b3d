"""Frozen data classes that are quick to define.

`dataclass(frozen=True)` compiles six methods for each class, which took a tenth of the time of a
short command. These classes share theirs. A class that is made by the million, or whose signature
is public, should stay a plain `dataclass`.
"""

from dataclasses import MISSING, Field, FrozenInstanceError, dataclass, field, fields
from typing import Any, NoReturn, TypeVar, dataclass_transform

T = TypeVar("T")


def _default(declared: Field[Any]) -> Any:
    if declared.default_factory is not MISSING:
        return declared.default_factory()
    if declared.default is MISSING:
        raise TypeError(f"the argument {declared.name!r} is missing")
    return declared.default


def _fill(self: Any, *given: Any, **named: Any) -> None:
    every = fields(self)
    values = {each.name: value for each, value in zip(every, given, strict=False)}
    for each in every[len(given) :]:
        values[each.name] = named.pop(each.name) if each.name in named else _default(each)
    if named or len(given) > len(every):
        raise TypeError(f"{type(self).__name__} cannot take {[*given[len(every) :], *named]}")
    self.__dict__.update(values)


def _compared(self: Any) -> tuple[Any, ...]:
    return tuple(getattr(self, each.name) for each in fields(self) if each.compare)


def _equals(self: Any, other: Any) -> bool:
    return type(other) is type(self) and _compared(self) == _compared(other)


def _shown(self: Any) -> str:
    values = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__name__}({', '.join(values)})"


def _refuse(self: Any, name: str, *_: Any) -> NoReturn:
    raise FrozenInstanceError(f"cannot change the field {name!r}")


_METHODS = {
    "__init__": _fill,
    "__eq__": _equals,
    "__hash__": lambda self: hash(_compared(self)),
    "__repr__": _shown,
    "__setattr__": _refuse,
    "__delattr__": _refuse,
}


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(cls: type[T]) -> type[T]:
    """`dataclasses.replace` and `dataclasses.fields` work on it as on any data class."""
    for name, method in _METHODS.items():
        setattr(cls, name, method)
    cls.__doc__ = cls.__doc__ or cls.__name__  # Or one would be made from its signature, slowly.
    return dataclass(init=False, repr=False, eq=False)(cls)
