"""The text of a stream, which is also how it is written in Python."""

import json
import operator
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from xencs.base import kinds, limits, units
from xencs.base.errors import InputError, pointing, quote
from xencs.theory.note_names import FOREIGN, LOW_OCTAVE, SIGN

_CENTS = r"[-+]\d+(?:\.\d+)?c"
_TOKEN = rf"""(?x)\s*(
        "(?:[^"\\]|\\.)*" | '[^']*'
      | (?:[A-Ga-g]|{FOREIGN}){SIGN}{{0,200}}{LOW_OCTAVE}(?:{_CENTS})?
      | [A-Ga-g]{SIGN}{{0,200}}\d{{1,2}}(?:{_CENTS})?(?![\w.])
      | {FOREIGN}{SIGN}{{0,4}}\d{{1,2}}{_CENTS}(?![\w.])
      | \d+(?:\.\d+)?{units.SECOND_MARK}
      | \d+{units.MINUTE_MARK}(?:\ ?\d+(?:\.\d+)?{units.SECOND_MARK}?)?
      | \d+\ ?m(?:in)?\ ?\d+(?:\.\d+)?\ ?s(?:ec)?\b
      | (?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?:\s+{units.SPELLED}\b|[A-Za-z]*)
      | [^\W\d][\w\#♯♭]*(?:-[^\W\d]\w*(?![\w(]))*
      | \S
    )"""

_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}

Value = Callable[[Any], Any]
"""Makes a stream of a word, a list or a stream."""
Function = Callable[[str], Callable[..., Any]]
"""Finds a stream function by its name."""


class Quoted(str):
    """A word that stood in double quotes."""


class _Parser:
    """Words stay text until a stream function, or an operator, says what they are."""

    def __init__(self, text: str, value: Value, function: Function) -> None:
        self.text, self.value, self.function = text, value, function
        self.tokens = [(found[1], found.start(1)) for found in re.finditer(_TOKEN, text.rstrip())]
        self.tokens += [("", len(text.rstrip()))] * 2
        self.index = self.depth = 0

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[self.index + ahead][0]

    def take(self, *wanted: str) -> str:
        token = self.peek() if self.peek() in wanted else ""
        self.index += bool(token)
        return token

    def fail(self, cure: str) -> InputError:
        cause = f"{quote(self.peek())} is out of place" if self.peek() else "the stream ends early"
        return pointing(cause, self.text, self.tokens[self.index][1], cure)

    def expression(self) -> Any:
        self.depth += 1
        limits.check(self.depth, limits.NESTING + 1, "levels of brackets")
        value = self.chain("+-")
        if self.take(":"):
            ends = value, self.chain("+-")
            value, typed = self.function("uniform")(*ends), "{}:{}".format(*ends)
            if re.fullmatch(r"\d{1,3}:[0-5]\d(\.\d+)?", typed):
                value = replace(value, clock=typed)
        self.depth -= 1
        return value

    def chain(self, operators: str) -> Any:
        def operand() -> Any:
            return self.chain("*/") if operators == "+-" else self.signed()

        value = operand()
        while sign := self.take(*operators):
            value = _OPERATORS[sign](self.value(value), self.value(operand()))
        return value

    def signed(self) -> Any:
        sign, value = self.take("-", "+"), self.atom()
        if sign == "-" and isinstance(value, str) and re.match(r"[\d.]", value):
            return "-" + value
        return 0 - self.value(value) if sign == "-" else value

    def atom(self) -> Any:
        if self.take("("):
            value = self.expression()
            if not self.take(")"):
                raise self.fail('close the bracket with ")"')
            return value
        if self.take("["):
            members, named = self.arguments("]")
            if named:
                raise InputError("a list holds no names with =")
            return members
        token = self.peek()
        if not re.match(r"""\w|\.\d|["'].*["']$""", token, re.DOTALL):
            raise self.fail("write a number, a pitch or a stream")
        self.index += 1
        if token[0] == '"':
            try:
                return Quoted(json.loads(token, strict=False))
            except ValueError:
                return token[1:-1]  # A Windows path, perhaps.
        if token[0] == "'":
            return token[1:-1]
        if self.take("("):
            make = self.function(token)
            given, named = self.arguments(")")
            return make(*given, **named)
        return token

    def formula(self) -> str:
        """An argument that is a sieve needs no quotes."""
        depth, end, is_sieve = 0, self.index, False
        while (token := self.tokens[end][0]) and (depth or token not in ",)]"):
            if token == "[" or (token[0].isalpha() and self.tokens[end + 1][0] == "("):
                return ""
            depth += (token == "(") - (token == ")")
            end, is_sieve = end + 1, is_sieve or token == "@"
        if not is_sieve:
            return ""
        first, self.index = self.tokens[self.index][1], end
        return self.text[first : self.tokens[end][1]].strip()

    def arguments(self, closer: str) -> tuple[list[Any], dict[str, Any]]:
        given: list[Any] = []
        named: dict[str, Any] = {}
        while not self.take(closer):
            if self.peek(1) == "=" and self.peek().isidentifier():
                key = self.peek().lower()
                self.index += 2
                named[key] = self.formula() or self.expression()
            else:
                given.append(self.formula() or self.expression())
            if not self.take(",") and self.peek() != closer:
                raise self.fail(f'write "," or "{closer}"')
        return given, named


def parse(text: str, value: Value, function: Function) -> Any:
    """Read a stream. Values divided by commas are a cycle, and LO:HI is a uniform choice."""
    limits.check(len(text), limits.TEXT_BYTES, "characters in a stream")
    parser = _Parser(
        text if re.search(r"(?<![\d'])[\"']", text) else kinds.tidy(text), value, function
    )
    values = [parser.expression()]
    while parser.take(","):
        values.append(parser.expression())
    if parser.peek():
        raise parser.fail("join two streams with + - * / or a comma")
    return value(values[0] if len(values) == 1 else values)


def split(text: str, sign: str) -> list[str]:
    """The streams that a colon or a comma divides, where each may hold such signs of its own."""
    depth, cuts = 0, [-1]
    for found in re.finditer(_TOKEN, text.rstrip()):
        depth += (found[1] in "([") - (found[1] in ")]")
        if found[1] == sign and not depth:
            cuts.append(found.start(1))
    return [text[a + 1 : b] for a, b in zip(cuts, [*cuts[1:], len(text)], strict=True)]
