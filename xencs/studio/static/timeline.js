// The ruler and a lane for each layer: what they show, and dragging in them.

import { $, clamp, clock, colour, drag, html, hundredths, surface } from "./dom.js";

const STEPS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600];
const MARGIN = 6;
const HANDLE = 7;

// A layer's `at`, for so many seconds. One that hangs on a mark goes on doing so.
export function placed({ anchor }, seconds) {
  if (!anchor) return seconds || null;
  return seconds ? `${anchor} ${seconds < 0 ? "-" : "+"} ${Math.abs(seconds)}` : anchor;
}

export class Timeline {
  pictures = new Map();
  #actions;
  #lanes = [];
  #duration = 0;
  #first = 0;
  #zoomed = null; // The seconds in view, unless all of the piece is.
  #passage = null;
  #isDragging = false;

  constructor(actions) {
    this.#actions = actions;
    new ResizeObserver(() => this.draw()).observe($("timeline"));
    $("ruler").onpointerdown = (event) => this.#dragRuler(event);
    $("scroll").oninput = () => this.#scroll(Number($("scroll").value));
    $("timeline").addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
  }

  get #whole() {
    return Math.max(this.#duration * 1.04, 10);
  }

  get #span() {
    return this.#zoomed ?? this.#whole;
  }

  get #scale() {
    return $("ruler").clientWidth / this.#span;
  }

  #x(time) {
    return (time - this.#first) * this.#scale;
  }

  #time(event) {
    return this.#first + (event.clientX - $("ruler").getBoundingClientRect().left) / this.#scale;
  }

  #scroll(first) {
    this.#first = clamp(first, 0, Math.max(0, this.#whole - this.#span));
    this.draw();
  }

  zoom(factor, around) {
    const share = clamp((around - this.#first) / this.#span, 0, 1);
    const span = Math.max(this.#span / factor, 0.5);
    this.#zoomed = span < this.#whole ? span : null;
    this.#scroll(around - share * this.#span);
  }

  #wheel(event) {
    const across = event.deltaX || (event.shiftKey ? event.deltaY : 0);
    if (event.ctrlKey || event.metaKey) this.zoom(Math.exp(-event.deltaY / 300), this.#time(event));
    else if (across) this.#scroll(this.#first + across / this.#scale);
    else return;
    event.preventDefault();
  }

  #dragRuler(event) {
    const from = clamp(this.#time(event), 0, this.#duration);
    const moved = (across) => {
      const to = clamp(from + across / this.#scale, 0, this.#duration);
      this.showPassage([Math.min(from, to), Math.max(from, to)].map(hundredths));
    };
    drag(event, moved, (hasMoved) =>
      hasMoved ? this.#actions.loop(this.#passage) : this.#actions.seek(from),
    );
  }

  // The key that a drag from this point would change.
  #grasp(layer, event) {
    const time = this.#time(event);
    const isNear = (other) => Math.abs(time - other) * this.#scale <= HANDLE + 2;
    for (const { start, sounding } of layer.clips) {
      if (event.offsetY < MARGIN + 2 * HANDLE) {
        if (isNear(start + layer.fade_in)) return "fade_in";
        if (isNear(start + sounding - layer.fade_out)) return "fade_out";
      }
      if (start <= time && time <= start + sounding) return "at";
    }
    return null;
  }

  #dragLane(lane, event) {
    const { layer } = lane;
    const key = this.#grasp(layer, event);
    this.#actions.select(layer.name);
    if (!key) return this.#actions.seek(this.#time(event));
    const [{ start, sounding }] = layer.clips;
    const limits = key === "at" ? [layer.after || layer.anchor ? layer.at - start : 0, Infinity] : [0, sounding];
    const moved = (across) => {
      const seconds = (key === "fade_out" ? -across : across) / this.#scale;
      const step = this.#scale > 100 ? 100 : 10;
      lane.trial = { [key]: hundredths(clamp(Math.round((layer[key] + seconds) * step) / step, ...limits)) };
      $("span").textContent = `${key.replace("_", " ")} ${lane.trial[key]} s`;
      this.#drawLane(lane);
    };
    this.#isDragging = true;
    drag(event, moved, async (hasMoved) => {
      this.#isDragging = false;
      const seconds = lane.trial?.[key];
      if (hasMoved) await this.#actions.set(layer.name, { [key]: key === "at" ? placed(layer, seconds) : seconds || null });
      lane.trial = null;
      this.draw();
    });
  }

  #makeLane(layer, index) {
    const choose = html("button", { class: "choose" }, html("b", {}, layer.name), html("small"));
    const solo = html("button", { class: "solo", title: "Solo (S)" }, "S");
    const canvas = html("canvas");
    const element = html("div", { class: "lane" }, html("div", {}, choose, solo), canvas);
    const lane = { layer, element, canvas, choose, solo, ink: colour(index) };
    element.style.setProperty("--layer", lane.ink);
    solo.ariaLabel = `Solo ${layer.name}`;
    choose.onclick = () => this.#actions.select(layer.name);
    solo.onclick = () => this.#actions.solo(layer.name);
    canvas.onpointerdown = (event) => this.#dragLane(lane, event);
    canvas.onpointermove = (event) => {
      const key = this.#grasp(lane.layer, event);
      if (!this.#isDragging) canvas.style.cursor = key === "at" ? "grab" : key ? "ew-resize" : "";
    };
    return lane;
  }

  show(state, selected) {
    const names = (layers) => JSON.stringify(layers.map((layer) => layer.name));
    if (names(state.layers) !== names(this.#lanes.map((lane) => lane.layer))) {
      this.#lanes = state.layers.map((layer, index) => this.#makeLane(layer, index));
      $("lanes").replaceChildren(...this.#lanes.map((lane) => lane.element));
    }
    this.#duration = state.duration;
    this.#lanes.forEach((lane, index) => {
      const { name, model } = (lane.layer = state.layers[index]);
      lane.choose.lastChild.textContent = model;
      lane.choose.ariaPressed = String(name === selected);
      lane.solo.ariaPressed = String(state.solo.includes(name));
      lane.element.classList.toggle("selected", name === selected);
      lane.element.classList.toggle("silent", state.solo.length > 0 && !state.solo.includes(name));
      lane.element.classList.toggle("faulty", state.error?.layer === name);
    });
    this.#scroll(this.#first);
  }

  showPassage(passage) {
    this.#passage = passage;
    $("passage").hidden = !passage;
    $("span").textContent = passage ? passage.map((t) => clock(t)).join(" – ") : clock(this.#duration);
    if (!passage) return;
    $("passage").style.left = `${this.#x(passage[0])}px`;
    $("passage").style.width = `${(passage[1] - passage[0]) * this.#scale}px`;
  }

  showPlayhead(time, follow) {
    const isOutOfView = time < this.#first || time > this.#first + this.#span;
    if (follow && isOutOfView && !this.#isDragging) this.#scroll(time);
    $("playhead").style.left = `${this.#x(time)}px`;
  }

  *#ticks() {
    const step = STEPS.find((seconds) => seconds * this.#scale > 64) ?? STEPS.at(-1);
    for (let n = Math.floor(this.#first / step); n * step < this.#first + this.#span; n++) {
      yield [Math.round(this.#x(n * step)), clock(n * step, step < 1 ? 1 : 0)];
    }
  }

  draw() {
    const { pen, height } = surface($("ruler"));
    Object.assign(pen, { font: "11px system-ui", fillStyle: "#98a0ad" });
    for (const [x, label] of this.#ticks()) {
      pen.fillRect(x, height - 7, 1, 7);
      pen.fillText(label, x + 4, height - 9);
    }
    this.#lanes.forEach((lane) => this.#drawLane(lane));
    this.showPassage(this.#passage);
    Object.assign($("scroll"), { max: this.#whole - this.#span, value: this.#first, hidden: !this.#zoomed });
  }

  #drawLane({ canvas, layer, trial, ink }) {
    const { pen, height } = surface(canvas);
    const placed = { ...layer, ...trial };
    pen.fillStyle = "#ffffff0b";
    for (const [x] of this.#ticks()) pen.fillRect(x, 0, 1, height);
    for (const clip of layer.clips) {
      const box = { width: clip.sounding * this.#scale, height: height - 2 * MARGIN };
      pen.save();
      pen.translate(this.#x(clip.start + placed.at - layer.at), MARGIN);
      pen.beginPath();
      pen.roundRect(0, 0, box.width, box.height, 4);
      Object.assign(pen, { fillStyle: `${ink}1c`, strokeStyle: `${ink}70` });
      pen.fill();
      pen.stroke();
      pen.clip();
      pen.strokeStyle = pen.fillStyle = ink;
      const picture = this.pictures.get(clip.picture);
      if (picture) pen.drawImage(tinted(picture, ink), 0, 0, box.width, box.height);
      drawNotes(pen, clip.notes, this.#scale, box.height);
      drawFade(pen, 0, placed.fade_in * this.#scale, box, ink);
      drawFade(pen, box.width, box.width - placed.fade_out * this.#scale, box, ink);
      pen.restore();
    }
  }
}

function tinted(picture, ink) {
  const canvas = new OffscreenCanvas(picture.width, picture.height);
  const pen = canvas.getContext("2d");
  pen.drawImage(picture, 0, 0);
  Object.assign(pen, { globalCompositeOperation: "source-in", fillStyle: ink });
  pen.fillRect(0, 0, canvas.width, canvas.height);
  return canvas;
}

function drawNotes(pen, notes, scale, height) {
  const pitches = notes.flatMap((note) => note.slice(2));
  const [low, high] = [Math.min(...pitches) - 1, Math.max(...pitches) + 1];
  const y = (pitch) => height - 5 - ((pitch - low) / (high - low)) * (height - 12);
  pen.lineWidth = notes.length > 600 ? 1 : 2;
  pen.beginPath();
  for (const [start, end, from, to] of notes) {
    pen.moveTo(start * scale, y(from));
    pen.lineTo(Math.max(end * scale - 1, start * scale + 1.5), y(to));
  }
  pen.stroke();
}

function drawFade(pen, silent, full, box, ink) {
  pen.beginPath();
  pen.moveTo(silent, box.height);
  pen.lineTo(full, 0);
  Object.assign(pen, { lineWidth: 1, fillStyle: "#14161aa0" });
  pen.stroke();
  pen.lineTo(silent, 0);
  pen.fill();
  pen.fillStyle = ink;
  pen.fillRect(clamp(full - HANDLE / 2, 0, box.width - HANDLE), 0, HANDLE, HANDLE);
}
