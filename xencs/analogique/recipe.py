"""The parameters of `xencs analogique`, and how they become a Score."""

from dataclasses import replace
from typing import Annotated, Any, ClassVar

import numpy as np

from xencs import kinds, limits
from xencs.analogique import opcode, picture, poisson
from xencs.analogique.cloud import WINDOWS, Cloud
from xencs.analogique.matrix import Matrix
from xencs.analogique.protocols import TAPE, XENAKIS, Stage, read_letters, read_plan, unfold
from xencs.analogique.screens import Screens
from xencs.chance import Chance
from xencs.errors import InputError, quote
from xencs.kinds import Kind
from xencs.recipe import param
from xencs.score import Score
from xencs.tuned import Tuned


def _letter(value: Any) -> str:
    letter = kinds.text(value).strip().upper()
    if len(letter) != 1:
        raise InputError(f"{quote(value)} is not one screen's letter")
    return letter


PLAN = Kind(read_plan, "PLAN", lambda plan: " ".join(map(str, plan)))
MATRIX = Kind(Matrix.read, "FILE", Matrix.stored, {"type": ["string", "array"]})
SCREENS = Kind(Screens.read, "FILE", Screens.stored, {"type": ["string", "object"]})


class Analogique(Tuned):
    """Screens of sine grains, chained by Xenakis's matrix of transition probabilities."""

    model = "analogique"
    examples = (
        "xencs analogique --screens 30",
        "xencs analogique --protocol tape --grains poisson --channels 2 -o tape.wav -o tape.png",
        'xencs analogique --plan "E:20 P0A:6 P1C:10" --seed 7',
    )
    presets: ClassVar = {
        "tape": ("the tape's first 30 screens, as the paper reads them", {"protocol": TAPE}),
        "plan": ("Xenakis's ten protocols", {"plan": XENAKIS}),
    }

    screens: Annotated[int | None, kinds.whole(1, limits.SCREENS)] = param(
        None, "screens in a protocol; 30, or as many as --protocol has", "Protocol"
    )
    start: Annotated[str, Kind(_letter, "LETTER")] = param("A", "the first screen", "Protocol")
    protocol: Annotated[str | None, Kind(read_letters, "LETTERS")] = param(
        None, 'play these screens, or "tape"; repeats to fill --screens', "Protocol"
    )
    plan: Annotated[tuple[Stage, ...] | None, PLAN] = param(
        None, 'protocols in turn, such as "E:30 P0A P1C", or "xenakis"', "Protocol"
    )
    matrix: Annotated[Matrix | None, MATRIX] = param(
        None, "your own transition matrix, in CSV or TOML", "Protocol"
    )
    screen_table: Annotated[Screens | None, SCREENS] = param(
        None, "your own regions and screens, in TOML", "Protocol"
    )
    screen_length: Annotated[float, kinds.seconds(0.01, 60)] = param(
        0.5, "length of a screen", "Sound"
    )
    grains: Annotated[str | None, kinds.choice("opcode", "poisson")] = param(
        None, "how to sound them: opcode, or poisson with a scale", "Sound"
    )
    grain_length: Annotated[float, kinds.seconds(0.001, 1)] = param(
        0.04, "length of a grain", "Sound"
    )
    window: Annotated[str, kinds.choice(*WINDOWS)] = param("sinc", "a grain's envelope", "Sound")
    channels: Annotated[int, kinds.CHANNELS] = param(1, "output channels", "Sound")
    spread: Annotated[float, kinds.FRACTION] = param(
        1, "how widely drawn grains scatter over the channels", "Sound"
    )

    def _table(self) -> Screens:
        return self.screen_table or Screens.xenakis()

    def _plan(self) -> tuple[Stage, ...]:
        return self.plan or (Stage("E"),)

    def _each(self) -> int:
        return self.screens or (len(self.protocol) if self.protocol else 30)

    def check(self) -> None:
        table = self._table()
        if self.scale and self.grains not in (None, "poisson"):
            raise InputError("only poisson grains can be tuned to a scale", key="grains")
        if self.protocol and self.plan:
            raise InputError("give either a plan or a protocol, not both", key="plan")
        planned = "".join(stage.screen for stage in self._plan())
        for key, used in (("start", self.start), ("protocol", self.protocol), ("plan", planned)):
            for letter in sorted(set(used or "") - set(table.letters)):
                cause = f"there is no screen {quote(letter)}; choose from A to {table.letters[-1]}"
                raise InputError(cause, key=key)
        size = len((self.matrix or Matrix.xenakis()).rows)
        if size != len(table.letters) and not self.protocol:
            cause = f"the matrix is {size} by {size}, but there are {len(table.letters)} screens"
            raise InputError(cause, key="matrix")
        top = max((cell.frequency for cells in table.cells.values() for cell in cells), default=1)
        if self.sr <= 2 * (highest := table.frequency[top - 1][1]):
            raise InputError(
                f"{self.sr} is too low for frequency region {top}, which reaches {highest:g} Hz; "
                f"use more than {2 * highest:g}",
                key="sr",
            )
        count = sum(stage.count or self._each() for stage in self._plan())
        limits.check(count, limits.SCREENS, "screens", key="screens")
        limits.check(count * self.screen_length, limits.SECONDS, "seconds", key="screens")
        rate = max(map(table.rate, table.letters))
        limits.check(rate, self.sr / 4, "grains a second in one screen", key="screen_table")
        limits.check(rate * count * self.screen_length, limits.GRAINS, "grains", key="screens")

    def _protocols(self, chance: Chance) -> list[str]:
        if self.protocol:
            return [(self.protocol * -(-self._each() // len(self.protocol)))[: self._each()]]
        matrix = self.matrix or Matrix.xenakis()
        return unfold(self._plan(), matrix, self.start, self._each(), chance)

    def compose(self, chance: Chance) -> Score:
        protocols = self._protocols(chance.child("protocol"))
        protocol = "".join(protocols)
        edges = np.arange(len(protocol) + 1) * round(self.screen_length * self.sr)
        cloud = Cloud(self._table(), protocol, edges, self.sr, self.grain_length, self.window)
        if self.grains != "poisson" and not self.scale:
            score = opcode.sound(cloud, self.channels, chance.child("grains"))
        else:
            tune = self.tune if self.scale else None
            grains = poisson.Grains(cloud, self.channels, self.spread, chance.child("grains"), tune)
            score = poisson.sound(grains)
        stages = [(s.name, len(p)) for s, p in zip(self._plan(), protocols, strict=True)]
        return replace(
            score, facts={"protocol": protocol}, figure=lambda: picture.panels(cloud, stages)
        )
