// UPIC: arcs and ruled surfaces, drawn, selected, moved and deleted.

import { clamp, html, round, svg } from "../dom.js";
import { ARROWS, bar, button, choices, field, onKeys, spacer } from "./widgets.js";
import { Page } from "./page.js";
import { guides, pitchName, simplified, strokes } from "./strokes.js";

const TOOLS = ["Draw", "Line", "Select"];
const INKS = ["#3f8fd2", "#e8842c", "#3fa662", "#d9534f", "#9a72cc", "#24aab8", "#d76fb4", "#a3a32b"];
const [LOWEST, HIGHEST] = [12, 127];
const DRAG = 4; // Pixels, short of which a press is a click.

class Arcs {
  hint = "Drag to draw, click to select. Keys: N new arc, [ ] select, P next point, arrows move (Shift: finely), Delete.";
  tool = "Draw";
  selected = null; // An index into `items`.
  point = null; // An index into the selected item's points.
  pen = { voice: "main", intensity: 1 };
  inks = new Map();

  constructor({ edit, say }) {
    Object.assign(this, { edit, say });
    const number = (limits, onchange) => html("input", { type: "number", step: "any", ...limits, onchange });
    this.tools = choices("Tool", (index) => {
      this.tool = TOOLS[index];
      this.paint();
    });
    this.known = html("datalist", { id: "ed-voices" });
    this.voice = html("input", { type: "text", list: "ed-voices", onchange: () => this.restyle("voice") });
    this.intensity = number({ min: 0, max: 10 }, () => this.restyle("intensity"));
    this.length = number({ min: 0.1, max: 14400 }, () => this.resize());
    this.remover = button("Delete", () => this.remove());
    this.node = svg("svg", {
      class: "ed-sheet",
      tabindex: 0,
      role: "application",
      "aria-label": "Arcs of pitch against time",
      onpointerdown: (event) => this.press(event),
      onpointermove: (event) => this.drag(event),
      onpointerup: () => this.release(),
      onpointercancel: () => this.release(),
    });
    onKeys(this.node, (event) => this.key(event));
    new ResizeObserver(() => this.paint()).observe(this.node);
    const pen = [field("voice", this.voice), this.known, field("intensity", this.intensity)];
    this.parts = [bar(this.tools.node, ...pen, this.remover, spacer(), field("seconds", this.length)), this.node];
  }

  get items() {
    return [...this.drawing.arcs, ...this.drawing.surfaces];
  }

  get item() {
    return this.items[this.selected];
  }

  get points() {
    return guides(this.item).flat();
  }

  // Where the layer sets no edges, the view leaves room to draw in, and never shrinks under the hand.
  show(drawing) {
    const { duration, range } = drawing;
    if (this.gesture && this.gesture.kind !== "draw") this.gesture = null;
    this.drawing = drawing;
    const fits = duration <= this.seconds && (this.isSized || duration > this.seconds / 8);
    if (drawing.has_duration) this.seconds = duration;
    else if (!fits) this.seconds = Math.ceil(Math.max(duration * 1.25, 4));
    const [low, high] = this.range ?? [36, 96];
    this.range = drawing.has_range ? range : [Math.min(low, range[0]), Math.max(high, range[1])];
    if (!this.item) this.selected = null;
    if (!this.item || this.point >= this.points.length) this.point = null;
    this.paint();
  }

  ink(voice) {
    if (/^#[0-9a-f]{6}$/i.test(voice)) return voice;
    if (!this.inks.has(voice)) this.inks.set(voice, INKS[this.inks.size % INKS.length]);
    return this.inks.get(voice);
  }

  paint() {
    if (!this.drawing) return;
    const page = (this.page = new Page(this.node, this.seconds, this.range));
    this.node.replaceChildren(page.rules(), page.path(this.drawing.heard, { class: "ed-heard" }));
    this.items.forEach((item, index) => {
      const [lines, width] = [strokes(item), 0.7 + 1.5 * Math.min(item.intensity, 2)];
      const look = { class: "ed-arc", stroke: this.ink(item.voice), "stroke-width": item.points ? width : width / 2 };
      const reach = { class: index === this.selected ? "ed-reach ed-chosen" : "ed-reach", "data-item": index };
      this.node.append(page.path(lines, look), page.path(lines, reach));
    });
    (this.item ? this.points : []).forEach((point, index) => {
      const [cx, cy] = page.toPixel(point);
      const look = index === this.point ? "ed-handle ed-chosen" : "ed-handle";
      this.node.append(svg("circle", { class: look, cx, cy, r: 4, "data-point": index }));
    });
    if (this.gesture?.kind === "draw") {
      const points = this.gesture.pixels.map((pixel) => page.toPoint(pixel));
      this.node.append(page.path([points], { class: "ed-arc", stroke: this.ink(this.pen.voice), "stroke-width": 2 }));
    }
    this.paintBar();
  }

  paintBar() {
    const { voice, intensity } = this.item ?? this.pen;
    const names = new Set([...this.drawing.voices, ...this.items.map((item) => item.voice)]);
    this.tools.show(TOOLS, TOOLS.indexOf(this.tool));
    this.node.dataset.tool = this.tool;
    this.known.replaceChildren(...[...names].map((value) => html("option", { value })));
    this.voice.style.setProperty("--voice", this.ink(voice));
    for (const [input, value] of [[this.voice, voice], [this.intensity, intensity], [this.length, this.seconds]]) {
      if (input !== document.activeElement) input.value = value;
    }
    this.remover.disabled = !this.item;
  }

  // An empty list, not null, so that a preset's surfaces do not come back.
  save(key = this.item.points ? "arcs" : "surfaces") {
    this.edit({ [key]: this.drawing[key] });
    this.paint();
  }

  select(index, point = null) {
    [this.selected, this.point] = [index, point];
    this.paint();
    if (!this.item) return this.say();
    const [time, pitch] = this.points[point ?? 0];
    this.say(`${this.item.name || this.item.voice}: ${time} s, ${pitchName(pitch)}. ${this.hint}`);
  }

  add(points) {
    this.drawing.arcs.push({ ...this.pen, points });
    [this.selected, this.point] = [this.drawing.arcs.length - 1, null];
    this.save();
  }

  remove() {
    if (!this.item) return;
    if (this.point !== null && this.item.points?.length > 2) {
      this.item.points.splice(this.point, 1);
      this.point = null;
      return this.save();
    }
    if (this.items.length === 1 && !this.drawing.has_page) {
      return this.say("A layer needs one arc. Draw another first, or remove the layer.", true);
    }
    const key = this.item.points ? "arcs" : "surfaces";
    this.drawing[key].splice(this.drawing[key].indexOf(this.item), 1);
    [this.selected, this.point] = [null, null];
    this.node.focus();
    this.save(key);
  }

  restyle(key) {
    const input = this[key];
    if (!input.value.trim() || !input.reportValidity()) return;
    this.pen[key] = key === "voice" ? input.value.trim() : input.valueAsNumber;
    if (!this.item) return this.paint();
    this.item[key] = this.pen[key];
    this.save();
  }

  resize() {
    if (!this.length.value || !this.length.reportValidity()) return;
    [this.seconds, this.isSized] = [this.length.valueAsNumber, true];
    if (this.drawing.has_duration) this.edit({ duration: this.seconds });
    this.paint();
  }

  // The selected point, or else the whole item, which keeps its shape at the edges.
  move(later, higher, from = structuredClone(this.points)) {
    const moving = this.point === null ? from : [from[this.point]];
    const [times, pitches] = [0, 1].map((axis) => moving.map((point) => point[axis]));
    later = Math.max(later, -Math.min(...times));
    higher = clamp(higher, Math.min(0, LOWEST - Math.min(...pitches)), Math.max(0, HIGHEST - Math.max(...pitches)));
    this.points.forEach((point, index) => {
      if (this.point !== null && index !== this.point) return;
      point[0] = Math.max(0, round(from[index][0] + later, 3));
      point[1] = round(from[index][1] + higher, 2);
    });
  }

  press(event) {
    if (event.button) return;
    const { item, point } = event.target.dataset;
    const [pixels, under] = [[this.page.pixelOf(event)], item ? Number(item) : null];
    this.node.setPointerCapture(event.pointerId);
    this.node.focus();
    event.preventDefault();
    if (this.tool !== "Select") {
      this.gesture = { kind: "draw", pixels, under: point ? this.selected : under };
      return;
    }
    if (point) this.select(this.selected, Number(point));
    else this.select(under);
    if (this.item) this.gesture = { kind: "move", pixels, from: structuredClone(this.points) };
  }

  drag(event) {
    const gesture = this.gesture;
    if (!gesture) return;
    const [start, now] = [gesture.pixels[0], this.page.pixelOf(event)];
    gesture.hasMoved ||= Math.hypot(now[0] - start[0], now[1] - start[1]) >= DRAG;
    if (!gesture.hasMoved) return;
    if (gesture.kind === "move") {
      const [from, to] = [start, now].map((pixel) => this.page.toPoint(pixel));
      this.move(to[0] - from[0], to[1] - from[1], gesture.from);
    } else if (this.tool === "Line") gesture.pixels = [start, now];
    else gesture.pixels.push(now);
    this.paint();
  }

  release() {
    const gesture = this.gesture;
    this.gesture = null;
    if (gesture?.kind === "move" && gesture.hasMoved) this.save();
    if (gesture?.kind !== "draw") return;
    if (!gesture.hasMoved) return this.select(gesture.under);
    const points = simplified(gesture.pixels, 1).map((pixel) => this.page.toPoint(pixel));
    if (points.some(([time]) => time !== points[0][0])) return this.add(points);
    this.paint();
    this.say("An upright stroke takes no time.", true);
  }

  key({ key, shiftKey }) {
    const total = this.items.length;
    const middle = Math.round((this.range[0] + this.range[1]) / 2);
    const tool = TOOLS.find((name) => name[0] === key.toUpperCase());
    if (key.toLowerCase() === "n") this.add([0.25, 0.5].map((share) => [round(share * this.seconds, 3), middle]));
    else if (key === "]" && total) this.select(((this.selected ?? -1) + 1) % total);
    else if (key === "[" && total) this.select(((this.selected ?? 0) + total - 1) % total);
    else if (tool) {
      this.tool = tool;
      this.paint();
    } else if (!this.item) return key === "Delete" || key === "Backspace";
    else if (key === "Escape") this.select(null);
    else if (key === "Delete" || key === "Backspace") this.remove();
    else if (key.toLowerCase() === "p") {
      const next = (this.point ?? -1) + 1;
      this.select(this.selected, next < this.points.length ? next : null);
    } else if (key in ARROWS) {
      const [later, higher] = ARROWS[key].map((step) => (shiftKey ? step / 10 : step));
      this.move(later * 10 ** Math.round(Math.log10(this.seconds / 80)), higher);
      this.save();
    } else return false;
    return true;
  }
}

export const arcsEditor = (host) => new Arcs(host);
