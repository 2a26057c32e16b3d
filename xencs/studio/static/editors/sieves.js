// A sieve on graph paper: its points above, and a line for each residual class.

import { clamp, html, svg } from "../dom.js";
import { bar, choices, count, field, onKeys, spacer } from "./widgets.js";
import { parse, toggled } from "./formula.js";

const [LEFT, TOP, POINTS] = [58, 22, 30];
const MOST_LINES = 40;

class Sieves {
  hint = "Type a formula and press Enter, or click a point. Keys on the paper: left, right, Enter.";
  chosen = 0;
  cursor = 0; // Counted from the first square.

  constructor(host) {
    Object.assign(this, host);
    this.tabs = choices("Sieve", (index) => {
      this.chosen = index;
      this.show(this.drawing);
    });
    this.input = html("input", {
      type: "text",
      class: "ed-formula",
      spellcheck: false,
      "aria-label": "Formula",
      oninput: () => this.follow(),
      onchange: () => {
        this.typedOver = this.entry.formula;
        this.save(this.input.value.trim());
      },
    });
    this.cycle = html("input", { type: "number", min: 1, step: 1, required: "", onchange: () => this.paint() });
    this.facts = html("span", { class: "ed-note" });
    this.paper = svg("svg", { tabindex: 0, role: "application", "aria-label": "Points of the sieve" });
    onKeys(this.paper, (event) => this.key(event));
    this.scroller = html("div", { class: "ed-scroll ed-sheet" }, this.paper);
    new ResizeObserver(() => this.paint()).observe(this.scroller);
    const formula = bar(this.input, field("a click repeats every", this.cycle));
    this.parts = [bar(this.tabs.node, spacer(), this.facts), formula, this.scroller];
  }

  get entry() {
    return this.drawing.sieves[this.chosen];
  }

  get text() {
    const [text, { named }] = [this.input.value.trim(), this.drawing];
    return Object.hasOwn(named, text) ? named[text] : text;
  }

  show(drawing) {
    this.drawing = drawing;
    if (!this.entry) this.chosen = 0;
    const names = drawing.sieves.map(({ key, index }) => (index === null ? key : `${key.replace(/s$/, "")} ${index + 1}`));
    this.tabs.show(names, this.chosen);
    const isTyping = this.input === document.activeElement && this.input.value !== this.shown;
    const wasRefused = this.input === document.activeElement && this.entry.formula === this.typedOver;
    if (!wasRefused) this.typedOver = null;
    if (!isTyping && !wasRefused) this.input.value = this.shown = this.entry.formula;
    const sieve = parse(this.text) ?? this.sieve;
    const isSame = count(this.entry.count, this.entry.first).every((n) => sieve?.has(n) === this.sieve?.has(n));
    if (names[this.chosen] !== this.name || !isSame) this.cycle.value = "";
    this.name = names[this.chosen];
    this.cursor = clamp(this.cursor, 0, this.entry.count - 1);
    this.sieve = sieve;
    this.fitCycle();
    this.paint();
  }

  // The period; but a short one is taken several times, or a click would turn over most of the paper.
  fitCycle() {
    const period = this.sieve?.period ?? 1;
    const least = this.entry.pitches ? 12 : 16;
    if (this.cycle.value && (this.wasClicked || this.cycle.value % period === 0)) return;
    if (period > this.drawing.most_modulus) this.cycle.value = this.entry.count;
    else this.cycle.value = period < 8 ? period * Math.ceil(least / period) : period;
  }

  follow() {
    const sieve = parse(this.text);
    this.wasClicked = false;
    this.scroller.classList.toggle("ed-behind", !sieve);
    this.say(sieve ? "" : "Unfinished, or in a notation that is read when you press Enter.");
    this.sieve = sieve ?? this.sieve;
    this.paint();
  }

  save(formula) {
    if (!formula) return;
    const { key, index } = this.entry;
    this.input.value = this.shown = this.entry.formula = formula;
    const all = this.drawing.sieves.filter((each) => each.key === key).map((each) => each.formula);
    this.edit({ [key]: index === null ? formula : all, ...(key === "formulas" ? this.drawing.bounds : {}) });
  }

  toggle(square) {
    this.cursor = square;
    if (!parse(this.text) || !this.cycle.reportValidity()) return;
    const formula = toggled(this.text, this.entry.first + square, this.cycle.valueAsNumber);
    const sieve = parse(formula);
    if (!count(this.entry.count, this.entry.first).some(sieve.has)) return this.say("A sieve needs one point.", true);
    [this.sieve, this.wasClicked] = [sieve, true];
    this.save(formula);
    this.paint();
  }

  paint() {
    if (!this.sieve) return;
    const { first, count: squares, pitches } = this.entry;
    const classes = this.sieve.classes.slice(0, MOST_LINES);
    const size = clamp((this.scroller.clientWidth - LEFT - 14) / squares, 11, 28);
    const line = clamp((this.scroller.clientHeight - TOP - POINTS - 8) / classes.length, 11, 22);
    const [right, bottom] = [LEFT + size * squares, TOP + POINTS + line * classes.length];
    const rule = (d, isFine) => svg("path", { d, class: isFine ? "ed-rule ed-fine" : "ed-rule" });
    const label = (text, y) => svg("text", { x: LEFT - 8, y: y + 3, "text-anchor": "end" }, text);
    const middle = (row) => TOP + POINTS + line * (row + 0.5);
    const parts = [label("sieve", TOP + POINTS / 2), rule(`M${LEFT},${TOP + POINTS}H${right}`)];
    classes.forEach(({ name }, row) => parts.push(label(name, middle(row)), rule(`M${LEFT},${middle(row)}H${right}`, true)));
    for (const square of count(squares)) {
      const [n, cx] = [first + square, LEFT + size * (square + 0.5)];
      const [isPoint, isNumbered] = [this.sieve.has(n), n % (pitches ? 6 : 4) === 0];
      parts.push(rule(`M${cx},${TOP}V${bottom}`, !isNumbered));
      if (isNumbered) parts.push(svg("text", { x: cx, y: TOP - 7, "text-anchor": "middle" }, pitches?.[square] ?? `${n}`));
      classes.forEach(({ has }, row) => has(n) && parts.push(svg("circle", { class: "ed-member", cx, cy: middle(row), r: 2.8 })));
      parts.push(svg("circle", { class: isPoint ? "ed-point" : "ed-slot", cx, cy: TOP + POINTS / 2, r: size * (isPoint ? 0.36 : 0.18) }));
      const box = { x: cx - size / 2, y: TOP, width: size, height: bottom - TOP, rx: 3, "data-n": n, "data-point": isPoint };
      const look = square === this.cursor ? "ed-square ed-cursor" : "ed-square";
      parts.push(svg("rect", { ...box, class: look, onpointerdown: (event) => event.button || this.toggle(square) }));
    }
    this.paper.setAttribute("width", right + 12);
    this.paper.setAttribute("height", bottom + 4);
    this.paper.replaceChildren(...parts);
    this.scroller.classList.toggle("ed-behind", !parse(this.text));
    const points = count(squares, first).filter(this.sieve.has).length;
    const period = this.sieve.period < 2 ** 53 ? `period ${this.sieve.period.toLocaleString("en")} · ` : "";
    this.facts.textContent = `${period}${points} points of ${squares}`;
  }

  key({ key }) {
    const { first, count: squares, pitches } = this.entry;
    const goal = { ArrowLeft: this.cursor - 1, ArrowRight: this.cursor + 1, Home: 0, End: squares - 1 }[key];
    if (key === "Enter" || key === " ") this.toggle(this.cursor);
    else if (goal === undefined) return false;
    else {
      this.cursor = clamp(goal, 0, squares - 1);
      this.paint();
      this.paper.querySelector(".ed-cursor").scrollIntoView({ block: "nearest", inline: "nearest" });
      const n = first + this.cursor;
      this.say(`${n}${pitches ? `, ${pitches[this.cursor]},` : ""} is a ${this.sieve.has(n) ? "point" : "slot"}.`);
    }
    return true;
  }
}

export const sievesEditor = (host) => new Sieves(host);
