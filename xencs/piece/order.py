"""What in a piece hangs on what: its layers, marks and sections, each timed from another."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from xencs.base import limits
from xencs.base.errors import InputError, about, at, quote, suggest
from xencs.piece.layer import Layer, in_layer
from xencs.score import moments


class Item(NamedTuple):
    """A "mark"; or one turn of a "layer", of a "section", or of the "close" of a section."""

    kind: str
    name: str
    turn: int = 1

    @property
    def title(self) -> str:
        return f"{self.name} {self.turn}" if self.turn > 1 else self.name


class Step(NamedTuple):
    """So many seconds after the start or the end of an item. With none, after the piece's start."""

    anchor: Item | None
    is_from_end: bool = False
    offset: float = 0
    needs: tuple[Item, ...] = ()
    """The layers that a layer listens to; or those that a section closes with the last of."""


Names = dict[str, dict[str, Item]]


def _sorter(needs: Mapping[Item, Iterable[Item]]) -> TopologicalSorter[Item]:
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        circle: list[Item] = error.args[1][::-1]
        kinds = "layers" if all(item.kind == "layer" for item in circle) else "layers and marks"
        chain = " needs ".join(quote(item.title) for item in circle)
        raise InputError(f"{kinds} depend on each other in a circle: {chain}") from None
    return TopologicalSorter(needs)


def in_turn(steps: Mapping[Item, Step]) -> list[Item]:
    """In their own order, but for an item that has to wait for a later one."""
    sorter = _sorter({k: [*filter(None, [step.anchor]), *step.needs] for k, step in steps.items()})
    ranks, ready, found = {item: rank for rank, item in enumerate(steps)}, set[Item](), []
    sorter.prepare()
    while ready := ready | set(sorter.get_ready()):
        found.append(item := min(ready, key=ranks.__getitem__))
        ready.remove(item)
        sorter.done(item)
    return found


def _in_order(layers: Mapping[str, Layer]) -> list[str]:
    """Each layer after those that it follows or listens to. They are listed and mixed so."""
    needs = {name: sorted(layer.needs() | layer.sources()) for name, layer in layers.items()}
    for name, others in needs.items():
        for other in others:
            with in_layer(name):
                key = "after" if other == layers[name].after else ""
                if other not in layers:
                    cure = suggest(other, layers)
                    raise InputError(f"there is no layer {quote(other)}; {cure}", key=key)
                is_elsewhere = layers[other].section not in (None, layers[name].section)
                if is_elsewhere and other in layers[name].needs():
                    raise InputError(f"{quote(other)} is in another section", key=key)
    items = {Item("layer", k): [Item("layer", other) for other in own] for k, own in needs.items()}
    return [item.name for item in _sorter(items).static_order()]


def _timed(moment: float | str, names: Names) -> Step:
    if not isinstance(moment, str):
        return Step(None, offset=moment)
    item, is_end, offset = moments.find(moment, names)
    if is_end and item.kind == "mark":
        raise InputError(f"{quote(item.name)} is a mark, and has no end")
    return Step(
        item._replace(kind="close") if is_end and item.kind == "section" else item, is_end, offset
    )


def _turns(
    layers: Mapping[str, Layer], path: Sequence[str]
) -> Iterator[tuple[Item | None, list[Item]]]:
    """The layers of no section, and then each section with its own."""
    order, turns, count = _in_order(layers), Counter[str | None](), 0
    for section in (None, *path):
        turns[section] += 1
        own = [Item("layer", n, turns[section]) for n in order if layers[n].section == section]
        limits.check(count := count + len(own), limits.LAYERS, "layers, counting each return")
        yield Item("section", section, turns[section]) if section else None, own


def _placed(item: Item, section: Item | None, layers: Mapping[str, Layer], names: Names) -> Step:
    """A name within its own section means this turn of that layer."""
    layer = layers[item.name]

    def beside(name: str) -> Item:
        return Item("layer", name, item.turn if layers[name].section else 1)

    def heard(name: str) -> list[Item]:
        """A layer of no section hears all returns of another. One of a section hears just one."""
        if layers[name].section in (None, layer.section):
            return [beside(name)]
        turns = [each for each in names["layer"].values() if each.name == name]
        if not turns and any(names["section"]):
            with in_layer(item.name):
                raise InputError(f"{quote(name)} is in a section that the form never reaches")
        return turns[:1] if section else turns

    needs = tuple(map(beside, sorted(layer.needs())))
    needs += tuple(each for name in sorted(layer.sources()) for each in heard(name))
    if not isinstance(layer.at, str):
        return Step(
            beside(layer.after) if layer.after else section, bool(layer.after), layer.at, needs
        )
    own = {
        name: beside(name)
        for name, each in layers.items()
        if section and each.section == layer.section
    }
    with in_layer(item.name), about("at"):
        step = _timed(layer.at, names | {"layer": names["layer"] | own})
        if item.turn > 1 and step.anchor not in own.values():
            cause = f"{quote(layer.at)} comes once, but the layer's section comes again"
            raise InputError(f"{cause}; give seconds from the section's start")
    return step._replace(needs=needs)


def steps_of(
    layers: Mapping[str, Layer], marks: Mapping[str, float | str], path: Sequence[str]
) -> dict[Item, Step]:
    turns = list(_turns(layers, path))
    names: Names = {
        "mark": {name: Item("mark", name) for name in marks},
        "layer": {item.title: item for _, own in turns for item in own},
        "section": {each.title: each for each, _ in turns if each},
    }
    steps, before = dict[Item, Step](), None
    for section, own in turns:
        steps |= {section: Step(before)} if section else {}
        steps |= {item: _placed(item, section, layers, names) for item in own}
        if section:
            steps[before := section._replace(kind="close")] = Step(None, needs=tuple(own))
    for name, moment in marks.items():
        others = {other: item for other, item in names["mark"].items() if other != name}
        with about("marks"), at(quote(name)):
            steps[Item("mark", name)] = _timed(moment, names | {"mark": others})
    return steps
