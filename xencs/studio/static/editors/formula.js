// Enough of theory/sieve/formula.py to follow a formula as it is typed: the notation that xencs
// writes, and Xenakis's pairs. Python reads the rest, and answers in that notation.

import { count } from "./widgets.js";

const ALIASES = { "∪": "|", "∩": "&", "*": "&", "~": "-", "!": "-", "(": "{", "[": "{", ")": "}", "]": "}" };
const OPERATORS = [
  ["|", (a, b) => a || b],
  ["^", (a, b) => a !== b],
  ["&", (a, b) => a && b],
];
const LONGEST_SEARCH = 1000;

const gcd = (a, b) => (b ? gcd(b, a % b) : a);
const remainder = (n, modulus) => ((n % modulus) + modulus) % modulus;

// { has, classes, period }, or null if the text is unfinished or in another notation.
export function parse(text) {
  const paired = text.replace(/\(\s*(\d+)\s*,\s*(\d+)\s*\)/g, "$1@$2");
  const tokens = (paired.match(/\d+(\s*@\s*\d+)?|\S/g) ?? []).map((token) => ALIASES[token] ?? token);
  const classes = new Map();
  const take = (sign) => tokens[0] === sign && tokens.shift();

  function operand() {
    if (take("-")) {
      const inner = operand();
      return (n) => !inner(n);
    }
    if (take("{")) {
      const inner = operation(0);
      if (!take("}")) throw new SyntaxError();
      return inner;
    }
    if (!/^\d/.test(tokens[0] ?? "")) throw new SyntaxError();
    const [modulus, given = 0] = tokens.shift().split("@").map(Number);
    if (![modulus, given].every(Number.isSafeInteger)) throw new SyntaxError();
    const shift = modulus && given % modulus;
    const has = (n) => modulus > 0 && remainder(n, modulus) === shift;
    classes.set(`${modulus}@${shift}`, { name: `${modulus}@${shift}`, modulus, shift, has });
    return has;
  }

  function operation(level) {
    if (level === OPERATORS.length) return operand();
    const [sign, combine] = OPERATORS[level];
    const operands = [operation(level + 1)];
    while (take(sign)) operands.push(operation(level + 1));
    return (n) => operands.map((has) => has(n)).reduce(combine);
  }

  try {
    const has = operation(0);
    const sorted = [...classes.values()].sort((a, b) => a.modulus - b.modulus || a.shift - b.shift);
    const period = sorted.reduce((all, { modulus }) => (modulus && all < 2 ** 53 ? (all / gcd(all, modulus)) * modulus : all), 1);
    return tokens.length ? null : { has, classes: sorted, period };
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof RangeError) return null;
    throw error;
  }
}

// The marks of one cycle as a union, the smallest moduli first.
function union(marks) {
  const [left, terms] = [[...marks], []];
  for (const modulus of count(marks.length, 1).filter((each) => marks.length % each === 0)) {
    for (const shift of count(modulus)) {
      const members = count(marks.length / modulus).map((turn) => shift + turn * modulus);
      if (members.every((n) => marks[n]) && members.some((n) => left[n])) {
        terms.push(`${modulus}@${shift}`);
        members.forEach((n) => (left[n] = false));
      }
    }
  }
  return terms.join("|") || "0@0";
}

// With `point` turned over in every cycle: the formula and one more term, or a plain union if that is shorter.
export function toggled(text, point, cycle) {
  const { has, period } = parse(text);
  const shift = remainder(point, cycle);
  const whole = /[|^]/.test(text.replace(/\{[^{}]*\}/g, "")) ? `{${text}}` : text;
  const amended = has(point) ? `${whole}&-${cycle}@${shift}` : `${text}|${cycle}@${shift}`;
  if (cycle % period || cycle > LONGEST_SEARCH) return amended;
  const marks = count(cycle).map((n) => has(n) !== (n === shift));
  const undone = text.replace(new RegExp(`(&-|\\|)${cycle}@${shift}$`), "").replace(/^\{([^{}]*)\}$/, "$1");
  const before = parse(undone);
  if (before && marks.every((mark, n) => before.has(n) === mark)) return undone;
  const plain = union(marks);
  return plain.length < amended.length ? plain : amended;
}
