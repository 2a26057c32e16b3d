"""How an orchestra's instruments feed one another, as far as their text shows it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from xencs.base.omissions import leave_out
from xencs.formats import csound
from xencs.formats.orchestra.orc import Orc

_DEFINITION = re.compile(
    r"(?s)(?<![\w$])(instr|opcode)(?![A-Za-z_])[ \t]*([^\n]*)(.*?)\bend(?:in|op)\b"
)
_GLOBAL = re.compile(r"\bg(?!(?:ain|ainslider|auss|aussi|ausstrig)\b)[aikfS]\w+")
_RESULTS = re.compile(
    r"\s*((?:\w+(?:\[[^]]*\])*\s*,\s*)*\w+(?:\[[^]]*\])*)(?:\s*[-+*/]?=(?!=)|\s+\w)"
)
_ZERO = re.compile(
    r"(?:=|\binit\b)\s*0*\.?0*\s*$|\b(?:clear|zacl|zkcl|chnclear|MixerClear)\b|\bchnset\W+0\s*,"
)
_OUTPUT = re.compile(r"\b(?:out(?:s[12]?|q[1-4]?|ch?|h|o|x|z|32|all|rg)?|soundouts?)\b|\$\w")
_CALL = re.compile(
    r"\b(?:subinstr\w*|sched\w+|event(?:_i)?|scoreline(?:_i)?|turnon|alwayson|nstance)\b(.*)"
)
_FILLS_TABLE = re.compile(r"\b(?:table[ig]?w\w*|tabw\w*|tablei?copy|copya2ftab|ftset\w*|ftmorf)\b")
# Each bus that is no variable: the opcodes that feed it, and those that read or clear it.
_BUSES = {
    "a: zak": ("zawm?", "zar|zarg|zamod|zacl|outz"),
    "k: zak": ("z[ik]wm?", "z[ik]r|zkmod|zkcl"),
    "a: the mixer": ("MixerSend", "MixerReceive|MixerClear"),
    "a: the patch bay": ("outleta", "inleta"),
}


@dataclass
class Ports:
    """A bus is named `a:` and more if it carries sound."""

    has_output: bool = False
    feeds: set[str] = field(default_factory=set)
    reads: set[str] = field(default_factory=set)
    clears: set[str] = field(default_factory=set)
    outside: set[str] = field(default_factory=set)
    """What it listens to that no render has."""

    def add(self, other: "Ports") -> None:
        self.has_output |= other.has_output
        for key in ("feeds", "reads", "clears", "outside"):
            getattr(self, key).update(getattr(other, key))


def _sound(buses: set[str]) -> set[str]:
    return {bus for bus in buses if bus.startswith(("a:", "f:"))}


def _buses(line: str) -> tuple[set[str], set[str]]:
    """All that a statement names, and those of them that it writes."""
    code = re.sub(csound.STRING, "", line)
    results = re.match(r"\s*vincr\W+(\w+)", code) or _RESULTS.match(code)
    named, written = (
        {f"{n[1]}: {n}" for n in _GLOBAL.findall(t)} for t in (code, results[1] if results else "")
    )
    for bus, (feeders, readers) in _BUSES.items():
        if found := re.search(rf"\b(?:({feeders})|{readers})\b", code):
            named.add(bus)
            written |= {bus} if found[1] else set()
    for found in re.finditer(rf"\bchn(set|mix|get|clear)\b[^\"]*({csound.STRING})", line):
        is_sound = found[1] in ("mix", "clear") or re.search(
            r"\bg?a\w*\s+chnget|chnget:a|chnset\W+g?a", code
        )
        named.add(bus := f"{'a' if is_sound else 'k'}: {found[2][1:-1]}")
        written |= {bus} if found[1] in ("set", "mix") else set()
    return named, written


def _ports(body: str) -> Ports:
    code = re.sub(csound.STRING, "", body)
    ports = Ports(bool(_OUTPUT.search(code)), outside=csound.live_inputs(code))
    for line in body.replace("\\\n", " ").split("\n"):
        named, written = _buses(line)
        if _ZERO.search(line) and not re.match(r"\s*(if|elseif|while|until)\b", line):
            ports.clears |= named
        else:
            ports.feeds |= written
            ports.reads |= named - written
    return ports


class Wiring:
    def __init__(self, orc: Orc) -> None:
        self._orc = orc
        code = csound.without_macros(csound.uncommented(orc.code.text))
        self._bodies = {"": _DEFINITION.sub("", code)}
        for kind, head, body in _DEFINITION.findall(code):
            for name in re.findall(r"\w+", head)[: 1 if kind == "opcode" else None]:
                name = str(int(name)) if name.isdigit() else name
                self._bodies[name] = self._bodies.get(name, "") + body
        self._own = {name: _ports(body) for name, body in self._bodies.items()}
        self.started = self._reached("") & orc.instruments.keys()
        """The instruments that the orchestra starts itself."""

    def _called(self, body: str) -> Iterator[str]:
        """Its own opcodes, and the instruments that it starts; "?" for one that it works out."""
        words = set(re.findall(r"\w+", re.sub(csound.STRING, "", body)))
        yield from words & self._bodies.keys() - self._orc.instruments.keys()
        for found in _CALL.finditer(body):
            skipped = 3 if "kwhen" in found[0] else 1 if "when" in found[0][:10] else 0
            given = re.sub(r'^\W*"i"\s*,|^\W*\{*\s*i(?=[\s\d"])', "", found[1]).split(",")[skipped:]
            name = re.match(r"\W*0*(\w*)", given[0] if given else "")
            assert name
            yield name[1] if name[1] in self._orc.instruments else "" if name[1] == "e" else "?"

    def _reached(self, name: str) -> set[str]:
        found, waiting = {name}, [name]
        while waiting:
            new = set(self._called(self._bodies.get(waiting.pop(), ""))) - found - {""}
            found, waiting = found | new, [*waiting, *new]
        return found

    def ports(self, *names: str) -> Ports:
        """Of some instruments together, with all that they call."""
        total = Ports()
        for reached in (each for name in names for each in self._reached(name)):
            total.add(self._own.get(reached, Ports(has_output=True)))
        return total

    def can_sound(self, name: str) -> bool:
        ports = self.ports(name)
        return ports.has_output or bool(_sound(ports.feeds))

    def running_notes(self, name: str) -> list[tuple[str, ...]]:
        """From p4 on: the different notes that are as long as its first, as a mixer's are."""
        notes = self._orc.examples.notes(name)
        return list(dict.fromkeys(note[1:] for note in notes if note[0] == notes[0][0])) or [()]

    def _longest(self, name: str) -> float:
        lengths = (note[0] for note in self._orc.examples.notes(name) if '"' not in note[0])
        return max((float("inf") if each[0] == "-" else float(each) for each in lengths), default=0)

    def _standing(self, played: str) -> list[str]:
        """Those that its score keeps running. With no score, any that needs no p-field may be."""
        others = {
            n: i for n, i in self._orc.instruments.items() if n not in {played, *self.started}
        }
        if not any(map(self._longest, self._orc.instruments)):
            return [name for name, instr in others.items() if instr.last_field < 4]
        least = self._longest(played)
        return [
            n
            for n in others
            if self._longest(n) and (self._longest(n) >= least or not self.can_sound(n))
        ]

    def after(self, played: str, running: set[str]) -> set[str]:
        """The standing instruments that its sound goes through, besides the `running` ones."""
        found = set[str]()
        while True:
            fed = self.ports(played, *running, *self.started, *found).feeds
            fed = _sound(fed) or (set() if self.can_sound(played) else fed)
            ports = {name: self.ports(name) for name in self._standing(played)}
            new = {n for n, p in ports.items() if fed & (p.reads | p.clears)} - found - running
            if not new:
                return found
            found |= new

    def unfed(self, *names: str) -> set[str]:
        """The buses that these read, and that neither they nor the orchestra's header set."""
        return self.ports(*names).reads - self.ports("", *names).feeds

    def before(self, played: str, buses: set[str]) -> set[str]:
        """The standing instruments that set some buses, and are not heard themselves."""
        ports = {name: self.ports(name) for name in self._standing(played)}
        return {name for name, own in ports.items() if own.feeds & buses and not own.has_output}

    def needed(self, played: str) -> list[str]:
        """What must run for an instrument to be heard, or to have the controls that it reads.

        An instrument with an output of its own is left dry.
        """
        is_heard = self.ports(played, *self.started).has_output
        found = set() if is_heard else self.after(played, set())
        controls = self.unfed(played, *found)
        found |= self.before(played, (controls - _sound(controls)) | _sound(self.unfed(played)))
        return [name for name in self._orc.instruments if name in found]

    def leave_out_rest(self, played: str, running: set[str]) -> None:
        everyone = played, *running, *self.started
        ports, unfed = self.ports(*everyone), self.unfed(*everyone)
        controls = self.ports(played).reads - self.ports(*everyone).feeds
        missed = self.after(played, running) | self.before(played, controls) - running
        fillers = {
            n for n in self._standing(played) if _FILLS_TABLE.search(self._bodies.get(n, ""))
        }
        missed |= {name for name in fillers - running if not self.can_sound(name)}
        for name in filter(missed.__contains__, self._orc.instruments):
            leave_out("its effects or controls, which `always` would start", example=name)
        fed_by_some = self.ports(*self._orc.instruments).feeds
        for bus in sorted(unfed & self.ports(played).reads - self.ports(*missed).feeds):
            is_channel = not _GLOBAL.fullmatch(bus[3:]) and bus not in self._own[""].clears
            is_named = bus in fed_by_some or is_channel
            leave_out("inputs that nothing sets", is_named, bus[3:])
        for what in sorted(ports.outside):
            leave_out("inputs that nothing sets", example=what)
        if not ports.has_output:
            takers = (n for n in self._orc.instruments if ports.feeds & self.ports(n).reads)
            taker = next((name for name in takers if name not in everyone), "")
            leave_out("its sound, for want of an output that `always` starts", example=taker)
