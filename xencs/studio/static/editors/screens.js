// Analogique: a screen as Xenakis draws it, frequency across and intensity up, beside the matrix.

import { clamp, html, round } from "../dom.js";
import { ARROWS, bar, choices, count, field, onKeys, spacer } from "./widgets.js";
import { matrixGrid } from "./matrix.js";

const hertz = (value) => (value < 1000 ? `${Math.round(value)}` : `${round(value / 1000, 1)}k`);
const rate = (value) => `${round(value, value < 10 ? 1 : 0)}`;

class Screens {
  hint = "Click a cell to fill or empty it. Keys: arrows, Enter, a digit for a density, Delete. A column of the matrix stays at 100%.";
  letter = "A";
  cursor = [1, 1]; // Regions of frequency and intensity, counted from 1.

  constructor(host) {
    Object.assign(this, host);
    this.tabs = choices("Screen", (index) => {
      this.letter = Object.keys(this.drawing.screens)[index];
      this.paint();
    });
    this.brush = html("select");
    this.total = html("span", { class: "ed-note" });
    this.caption = html("span", { class: "ed-note" });
    this.grid = html("div", { class: "ed-screen", role: "group", "aria-label": "Cells of the screen" });
    onKeys(this.grid, (event) => this.key(event));
    this.matrix = matrixGrid(host);
    const tools = bar(this.tabs.node, field("fill with", this.brush), spacer(), this.total);
    const left = html("div", { class: "ed-half" }, tools, this.grid);
    const right = html("div", { class: "ed-half" }, bar(this.caption), html("div", { class: "ed-scroll" }, this.matrix.node));
    this.parts = [html("div", { class: "ed-halves" }, left, right)];
  }

  // Each is its regions of frequency, intensity and density.
  get cells() {
    const columns = this.drawing.screens[this.letter];
    return columns[0].map((_, index) => columns.map((column) => column[index]));
  }

  show(drawing) {
    const isNew = JSON.stringify(drawing.regions) !== JSON.stringify(this.drawing?.regions);
    this.drawing = drawing;
    if (!(this.letter in drawing.screens)) this.letter = "A";
    if (isNew) this.build();
    this.caption.textContent = drawing.has_protocol
      ? "The matrix is idle while a protocol is given"
      : "From a column's screen to a row's, in %";
    this.matrix.show(drawing.matrix);
    this.paint();
  }

  build() {
    const { frequency, intensity, density } = this.drawing.regions;
    const label = (text) => html("span", {}, text);
    this.brush.replaceChildren(...density.map((value, index) => html("option", {}, `${index + 1}: ${rate(value)} a second`)));
    this.brush.selectedIndex = Math.floor(density.length / 2);
    this.cursor = [1, 1];
    this.squares = [];
    this.grid.style.setProperty("--columns", frequency.length - 1);
    this.grid.style.setProperty("--rows", intensity.length - 1);
    this.grid.replaceChildren();
    for (const g of count(intensity.length - 1, 1).reverse()) {
      this.grid.append(label(`${intensity[g - 1]}`));
      for (const f of count(frequency.length - 1, 1)) {
        const node = html("button", { type: "button", onclick: () => this.toggle([f, g]) });
        this.squares.push({ node, f, g });
        this.grid.append(node);
      }
    }
    this.grid.append(label("phon/Hz"), ...frequency.slice(0, -1).map((value) => label(hertz(value))));
  }

  within([f, g]) {
    return this.cells.filter((cell) => cell[0] === f && cell[1] === g);
  }

  grains(cells) {
    return cells.reduce((total, cell) => total + this.drawing.regions.density[cell[2] - 1], 0);
  }

  paint() {
    const letters = Object.keys(this.drawing.screens);
    const hasFocus = this.grid.contains(document.activeElement);
    this.tabs.show(letters, letters.indexOf(this.letter));
    this.total.textContent = `${rate(this.grains(this.cells))} grains a second`;
    for (const { node, f, g } of this.squares) {
      const cells = this.within([f, g]);
      const densest = Math.max(0, ...cells.map((cell) => cell[2])) / this.drawing.regions.density.length;
      node.textContent = cells.length ? rate(this.grains(cells)) : "";
      node.style.setProperty("--shade", `${cells.length ? 12 + 58 * densest : 0}%`);
      node.setAttribute("aria-label", `frequency ${f}, intensity ${g}: ${node.textContent || "empty"}`);
      node.tabIndex = f === this.cursor[0] && g === this.cursor[1] ? 0 : -1;
      if (hasFocus && node.tabIndex === 0) node.focus();
    }
  }

  toggle(square) {
    const density = this.brush.selectedIndex + 1;
    this.cursor = square;
    this.fill(this.within(square).some((cell) => cell[2] === density) ? 0 : density);
  }

  // The square under the cursor; a density of 0 empties it. Other cells keep their order.
  fill(density) {
    const [f, g] = this.cursor;
    const { screens, regions, most_cells, has_own_regions } = this.drawing;
    const isHere = (cell) => cell[0] === f && cell[1] === g;
    const [at, cells] = [this.cells.findIndex(isHere), this.cells.filter((cell) => !isHere(cell))];
    if (at < 0 && !density) return;
    if (density) cells.splice(at < 0 ? cells.length : at, 0, [f, g, density]);
    if (cells.length > most_cells) return this.say(`A screen has at most ${most_cells} cells.`, true);
    screens[this.letter] = count(3).map((variable) => cells.map((cell) => cell[variable]));
    this.edit({ screen_table: has_own_regions ? { regions, screens } : { screens } });
    this.paint();
  }

  key({ key }) {
    const { frequency, intensity, density } = this.drawing.regions;
    if (key in ARROWS) {
      const ends = [frequency.length - 1, intensity.length - 1];
      this.cursor = this.cursor.map((region, axis) => clamp(region + ARROWS[key][axis], 1, ends[axis]));
      this.paint();
    } else if (key === "Enter" || key === " ") this.toggle(this.cursor);
    else if (key === "Delete" || key === "Backspace") this.fill(0);
    else if (/^\d$/.test(key) && key <= density.length) this.fill(Number(key));
    else return false;
    return true;
  }
}

export const screensEditor = (host) => new Screens(host);
