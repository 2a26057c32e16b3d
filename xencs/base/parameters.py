"""A frozen set of named values, each read by the Kind that annotates it."""

import inspect
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import fields, is_dataclass
from keyword import iskeyword
from operator import attrgetter
from types import NoneType
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, get_args

from xencs.base import kinds
from xencs.base.errors import InputError
from xencs.base.kinds import Kind

T = TypeVar("T")


class Field(NamedTuple):
    default: Any
    """`...` if there is none; a function if it is made anew each time."""
    description: str = ""
    group: str = ""
    kind: Kind = kinds.TEXT
    is_optional: bool = False

    def is_required(self) -> bool:
        return self.default is ...

    def read(self, value: Any) -> Any:
        if value is ...:
            raise InputError("is missing")
        return None if self.is_optional and kinds.is_nothing(value) else self.kind.read(value)


def param(default: Any, help: str, group: str = "") -> Any:
    """Declare a parameter. `group` is its heading in --help."""
    return Field(default, help, group)


def _declared(cls: type) -> Iterator[tuple[str, Field]]:
    for key, annotation in inspect.get_annotations(cls, eval_str=True).items():
        if hasattr(annotation, "__metadata__"):
            plain, kind, *_ = get_args(annotation)
            given = vars(cls).get(key, ...)
            field = given if isinstance(given, Field) else Field(given)
            # A name that Python keeps for itself is declared with a _ after it.
            yield (
                key.removesuffix("_"),
                field._replace(kind=kind, is_optional=NoneType in get_args(plain)),
            )


class Parameters:
    """A subclass declares each as `name: Annotated[type, kind] = param(default, help)`."""

    model_fields: ClassVar[dict[str, Field]] = {}
    model_fields_set: Set[str] = frozenset()
    """The names of those that were given."""
    _own_fields: ClassVar[dict[str, Field]] = {}

    def __init_subclass__(cls) -> None:
        cls._own_fields = dict(_declared(cls))
        owned = (vars(base).get("_own_fields", {}) for base in reversed(cls.__mro__))
        for name in [name for name, value in vars(cls).items() if isinstance(value, Field)]:
            delattr(cls, name)  # help() would list them, unreadably.
        for key in filter(iskeyword, cls._own_fields):
            setattr(cls, f"{key}_", property(attrgetter(key)))
        cls.model_fields = {key: field for fields in owned for key, field in fields.items()}

    def __init__(self, /, **values: Any) -> None:
        self.__dict__["model_fields_set"] = set(values)
        for key, field in self.model_fields.items():
            default = field.default() if callable(field.default) else field.default
            try:
                self.__dict__[key] = field.read(values.get(key, default))
            except ValueError as error:
                raise InputError(str(error), key=key) from None

    def __setattr__(self, key: str, value: Any) -> None:
        raise InputError(f"cannot be changed; with_({key}=…) makes a copy that differs", key=key)

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        return ((key, self.__dict__[key]) for key in self.model_fields)

    def __eq__(self, other: Any) -> bool:
        return type(other) is type(self) and dict(other) == dict(self)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """With some values replaced, which are neither read nor checked.

        No value can be changed, so `deep` has nothing to do.
        """
        copy, update = object.__new__(type(self)), update or {}
        copy.__dict__.update(self, **update, model_fields_set=self.model_fields_set | set(update))
        return copy


def within(value: Any, kind: type[T]) -> Iterator[T]:
    """All of a kind in a parameter's value, however deep; but not in one that `is_sealed`."""
    members: Iterable[Any] = ()
    if isinstance(value, kind):
        yield value
    if isinstance(value, Mapping | Parameters):
        members = dict(value).values()
    elif isinstance(value, list | tuple):
        members = value
    elif is_dataclass(value) and not hasattr(value, "is_sealed"):
        members = (getattr(value, field.name) for field in fields(value) if field.compare)
    for member in members:
        yield from within(member, kind)
