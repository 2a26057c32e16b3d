// The buttons, fields and keys that the editors share.

import { html } from "../dom.js";

export const button = (text, onclick) => html("button", { type: "button", onclick }, text);
export const field = (text, input) => html("label", {}, text, input);
export const bar = (...children) => html("div", { class: "ed-bar" }, ...children);
export const spacer = () => html("span", { class: "ed-spacer" });

export const count = (length, first = 0) => Array.from({ length }, (_, index) => first + index);

export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

// A key that `handle` takes, by returning true, is kept from the page's own shortcuts.
export function onKeys(node, handle) {
  node.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !handle(event)) return;
    event.preventDefault();
    event.stopPropagation();
  });
}

// A row of buttons, one of them pressed. They are kept while their names stay, and so is the focus.
export function choices(label, choose) {
  const node = html("div", { class: "ed-choices", role: "group", "aria-label": label });
  function show(names, chosen) {
    if (names.join("\n") !== [...node.children].map((each) => each.textContent).join("\n")) {
      node.replaceChildren(...names.map((name, index) => button(name, () => choose(index))));
    }
    [...node.children].forEach((each, index) => each.setAttribute("aria-pressed", index === chosen));
  }
  return { node, show };
}
