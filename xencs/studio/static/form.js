// The form of a layer or of the piece. It knows no model: the server lists the fields.

import { $, html, surface } from "./dom.js";

let shape = "";
const rows = new Map();

function tagFor(field) {
  if (field.choices.length) return "select";
  return field.text.includes("\n") ? "textarea" : "input";
}

function makeRow(field, enter) {
  const input = html(tagFor(field), { spellcheck: false, autocomplete: "off" });
  const row = { input, curve: html("canvas"), error: html("pre", { class: "error" }) };
  input.id = `field-${field.key}`;
  row.error.id = `error-${field.key}`;
  input.setAttribute("aria-describedby", `${row.error.id} hint`);
  input.oninput = () => (row.isDirty = true);
  input.onblur = () => (row.isDirty = false);
  input.onchange = () => {
    const seen = row.seen;
    [row.isDirty, row.seen] = [false, undefined];
    enter(field.key, input.value, seen);
  };
  input.onkeydown = (event) => {
    if (event.key !== "Escape") return;
    input.value = row.seen ?? input.value;
    row.isDirty = false;
  };
  const help = [field.help, field.limit && `(${field.limit})`].join(" ");
  input.onfocus = () => $("hint").replaceChildren(html("b", {}, field.key), " ", help);
  const label = html("label", { for: input.id, title: help }, field.key.replaceAll("_", " "));
  row.element = html("div", { class: "field" }, label, input, row.curve, row.error);
  rows.set(field.key, row);
  return row.element;
}

function drawCurves(canvas, curves, ink) {
  canvas.hidden = !curves.length;
  if (canvas.hidden) return;
  const { pen, width, height } = surface(canvas);
  const [low, high] = [Math.min(...curves.flat()), Math.max(...curves.flat())];
  const y = (value) => height - 4 - ((value - low) / (high - low || 1)) * (height - 8);
  pen.strokeStyle = ink;
  pen.lineWidth = 1.5;
  for (const curve of curves) {
    pen.beginPath();
    curve.forEach((value, n) => pen.lineTo((n / (curve.length - 1)) * (width - 36), y(value)));
    pen.stroke();
  }
  Object.assign(pen, { fillStyle: "#98a0ad", font: "10px system-ui", textAlign: "right" });
  pen.fillText(Number(high.toPrecision(3)), width, 10);
  pen.fillText(Number(low.toPrecision(3)), width, height - 2);
}

function fill(field, error, ink) {
  const row = rows.get(field.key);
  if (field.choices.length) {
    const options = field.choices.map(([name, title]) => html("option", { value: name, title }, name));
    if (field.text && !field.choices.some(([name]) => name === field.text)) {
      options.push(html("option", { value: field.text }, field.text));
    }
    row.input.replaceChildren(html("option", { value: "" }, `(${field.usual || "none"})`), ...options);
  } else row.input.placeholder = field.usual;
  // What is being typed is left alone, and so is the value that it was begun from.
  if (!row.isDirty) row.input.value = row.seen = field.text;
  row.element.classList.toggle("given", field.text !== "");
  const isAtFault = error?.key === field.key;
  row.error.textContent = isAtFault ? error.cause : "";
  row.input.ariaInvalid = String(isAtFault);
  if (isAtFault) {
    row.element.closest("details")?.setAttribute("open", "");
    row.element.scrollIntoView({ block: "nearest" });
  }
  drawCurves(row.curve, field.curves, ink);
}

export function showForm(subject, groups, error, ink, enter) {
  const fields = groups.flatMap((group) => group.fields);
  const wanted = JSON.stringify([subject, fields.map((field) => [field.key, tagFor(field)])]);
  if (wanted !== shape) {
    shape = wanted;
    rows.clear();
    const sections = groups.map(({ title, folded, fields }) => {
      const members = fields.map((field) => makeRow(field, enter));
      if (!title) return html("div", {}, ...members);
      const open = !folded || fields.some((field) => field.text);
      return html("details", open ? { open: "" } : {}, html("summary", {}, title), ...members);
    });
    $("form").replaceChildren(...sections);
    $("form").scrollTop = 0;
    $("hint").textContent = "An empty field takes the value shown in grey.";
  }
  for (const field of fields) fill(field, error, ink);
}
