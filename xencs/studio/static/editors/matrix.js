// Analogique's matrix. A column is the current screen, and always sums to 1.

import { html, round } from "../dom.js";
import { ARROWS, count, onKeys } from "./widgets.js";

const letter = (index) => String.fromCharCode(65 + index);
const sum = (values) => values.reduce((total, value) => total + value, 0);

// The others share what is left as they did before, or evenly if they had nothing.
export function rebalanced(column, row, chance) {
  if (column.length === 1) return [1];
  let weights = column.map((value, index) => (index === row ? 0 : value));
  if (!sum(weights)) weights = column.map((_, index) => Number(index !== row));
  const result = weights.map((weight) => round(((1 - chance) * weight) / sum(weights), 6));
  const largest = weights.indexOf(Math.max(...weights));
  result[row] = chance;
  result[largest] = Math.max(0, round(result[largest] + 1 - sum(result), 6));
  return result;
}

export function matrixGrid({ edit, say }) {
  const node = html("table", { class: "ed-matrix", "aria-label": "Matrix of transitions, in per cent" });
  let [rows, inputs] = [[], []];

  function change(row, column, percent) {
    if (percent >= 0 && percent <= 100) {
      const chances = rebalanced(rows.map((each) => each[column]), row, round(percent / 100, 6));
      chances.forEach((chance, index) => (rows[index][column] = chance));
      edit({ matrix: rows });
    } else say("A chance is a number from 0 to 100.", true);
    inputs[row][column].dataset.shown = "";
    show(rows);
  }

  function cell(row, column) {
    const input = html("input", {
      type: "text",
      inputmode: "decimal",
      "aria-label": `${letter(column)} to ${letter(row)}`,
      onchange: () => change(row, column, Number(input.value.replace(",", ".").replace("%", "").trim() || NaN)),
      onfocus: () => {
        input.select();
        inputs.flat().forEach((each) => (each.tabIndex = each === input ? 0 : -1));
      },
      tabindex: row || column ? -1 : 0,
    });
    onKeys(input, ({ key }) => {
      if (key in ARROWS) inputs[row - ARROWS[key][1]]?.[column + ARROWS[key][0]]?.focus();
      return key in ARROWS;
    });
    return input;
  }

  function build(size) {
    const heading = (scope, index) => html("th", { scope }, letter(index));
    inputs = count(size).map((row) => count(size).map((column) => cell(row, column)));
    node.replaceChildren(
      html("tr", {}, html("td"), ...count(size).map((column) => heading("col", column))),
      ...inputs.map((row, index) => html("tr", {}, heading("row", index), ...row.map((input) => html("td", {}, input)))),
    );
  }

  function show(matrix) {
    rows = matrix;
    if (inputs.length !== rows.length) build(rows.length);
    rows.forEach((chances, row) =>
      chances.forEach((chance, column) => {
        const [input, text] = [inputs[row][column], `${round(chance * 100, 1)}`];
        // What is being typed stays, unless the value under it has changed.
        if (input.dataset.shown !== text) input.value = input.dataset.shown = text;
        input.style.setProperty("--shade", `${Math.sqrt(chance) * 65}%`);
      }),
    );
  }

  return { node, show };
}
