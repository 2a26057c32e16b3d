// Joins the parts of the page. It holds no piece of its own: it shows what the file holds.

import { ask } from "./api.js";
import { $, clamp, clock, colour, drag, html, hundredths } from "./dom.js";
import { showForm } from "./form.js";
import { listen } from "./keys.js";
import { Player } from "./player.js";
import { Timeline, placed } from "./timeline.js";

const GLANCE = 200; // Milliseconds between looks at the file.
const SHORTEST_LOOP = 0.1;
const USUAL_LOOP = 20;

let state = { version: 0, layers: [], solo: [], duration: 0 };
let selected = null; // A layer's name, or null for the piece.
let passage = null;
let isComparing = false;
let isRendering = false;
let wantedSound = "";
let mounted = "";
let edits = Promise.resolve();

const player = new Player($("audio"));
const timeline = new Timeline({ select, set, solo, loop, seek: (time) => player.seek(time) });
const layerCalled = (name) => state.layers.find((layer) => layer.name === name);

function say(text, kind = "") {
  Object.assign($("message"), { textContent: text, title: text, className: kind });
}

function textOf(name, key) {
  const groups = (name === null ? state : layerCalled(name))?.form ?? [];
  return groups.flatMap((group) => group.fields).find((field) => field.key === key)?.text;
}

// Edits go one at a time, and each is worded only when those before it are done.
// Gives the error, if it was refused.
function edit(action, body = () => ({})) {
  edits = edits.then(async () => {
    try {
      receive(await ask(`edit/${action}`, body()));
    } catch (error) {
      await ask("state").then(receive, () => {});
      say(error.message, "error");
      return error;
    }
  });
  return edits;
}

function set(layer, changes) {
  return edit("set", () => {
    const values = typeof changes === "function" ? changes() : changes;
    const seen = Object.fromEntries(Object.keys(values).map((key) => [key, textOf(layer, key)]));
    return { layer, values, seen };
  });
}

function solo(name) {
  set(null, () => {
    const others = state.solo.filter((other) => other !== name);
    const names = state.solo.includes(name) ? others : [...others, name];
    return { solo: names.length ? names : null };
  });
}

function select(name) {
  // Leaving a field enters what was typed in it, which must happen before its form goes.
  if ($("form").contains(document.activeElement)) document.activeElement.blur();
  selected = name;
  show();
  document.querySelector(".lane.selected")?.scrollIntoView({ block: "nearest" });
}

function loop(span) {
  const isUsable = span && Math.min(span[1], state.duration) - span[0] >= SHORTEST_LOOP;
  passage = isUsable ? span.map(hundredths) : null;
  $("loop").ariaPressed = String(isUsable === true);
  timeline.showPassage(passage);
  hear();
}

async function drawSpectrograms(sound) {
  const { good: version, layers } = state;
  const wanted = new Set(layers.flatMap((layer) => layer.clips.map((clip) => clip.picture)));
  for (const key of timeline.pictures.keys()) if (!wanted.has(key)) timeline.pictures.delete(key);
  for (const { name: layer, clips } of layers) {
    for (const [turn, { picture }] of clips.entries()) {
      while (picture && !timeline.pictures.has(picture)) {
        if (sound !== wantedSound) return;
        const { image, gone } = await ask("picture", { version, layer, turn });
        if (gone) return;
        if (image) timeline.pictures.set(picture, image);
        timeline.draw();
      }
    }
  }
}

async function hear() {
  const version = isComparing ? state.previous : state.good;
  const sound = JSON.stringify([version, passage]);
  if (sound === wantedSound) return;
  wantedSound = sound;
  isRendering = Boolean(version);
  $("status").textContent = version ? "Rendering" : "Nothing to play";
  if (!version) return player.clear();
  try {
    const answer = await player.load(version, passage);
    if (!answer) return;
    isRendering = false;
    $("status").textContent = isComparing ? "Last version" : "Ready";
    if (answer.warnings.length && !state.error) say(answer.warnings.join("; "), "warning");
    await drawSpectrograms(sound);
  } catch (error) {
    if (sound !== wantedSound) return;
    isRendering = false;
    $("status").textContent = "Not rendered";
    say(error.message, "error");
  }
}

async function showEditor(layer) {
  $("drawn").hidden = !layer?.drawing;
  const wanted = JSON.stringify([layer?.name, layer?.drawing, state.error]);
  if (wanted === mounted) return;
  mounted = wanted;
  if (!layer?.drawing) return;
  const { mountEditor } = await import("./editors/index.js");
  if (wanted !== mounted) return;
  mountEditor($("editor"), layer.drawing, async (values) => {
    const error = await set(layer.name, values);
    if (error) throw error;
  });
}

function show() {
  const layer = layerCalled(selected);
  const name = (selected = layer ? selected : null);
  const ink = colour(Math.max(0, state.layers.indexOf(layer)));
  document.title = `${state.title || state.file} – xencs studio`;
  $("title").textContent = state.title || "Untitled";
  $("file").textContent = state.file;
  $("name").textContent = name ?? "The piece";
  $("name").style.color = layer ? ink : "";
  $("model").textContent = layer?.model ?? state.file;
  $("remove").hidden = !layer;
  $("empty").hidden = state.layers.length > 0;
  $("undo").disabled = !state.undo;
  $("redo").disabled = !state.redo;
  $("compare").disabled = !state.previous;
  $("compare").ariaPressed = String(isComparing);
  $("play").disabled = $("loop").disabled = $("save").disabled = !state.good;
  timeline.show(state, selected);
  const enter = (key, text, seen) =>
    edit("enter", () => ({ layer: name, key, text, seen: seen ?? textOf(name, key) }));
  showForm(name, (layer ?? state).form, state.error?.layer === name ? state.error : null, ink, enter);
  showEditor(layer);
}

function offerChoices() {
  const borrow = (name) => html("button", { onclick: () => edit("borrow", () => ({ name })) }, name);
  $("gallery").replaceChildren(...state.gallery.map(borrow));
  const models = Object.entries(state.models).map(([model, summary]) =>
    html("button", { value: model, onclick: () => add(model) }, html("b", {}, model), summary),
  );
  $("models").replaceChildren(...models);
}

function receive(news) {
  if (!news.layers || news.version < state.version) return;
  const before = state;
  state = news;
  if (!before.version) {
    selected = state.layers[0]?.name ?? null;
    offerChoices();
  }
  isComparing &&= state.good === before.good;
  if (state.error) say(state.error.text.split("\n")[0], "error");
  else if (state.version !== before.version) say(state.warnings.join("; "), "warning");
  show();
  loop(String(state.passage) === String(before.passage) ? passage : state.passage);
}

async function add(model) {
  const word = model.split(" ").at(-1);
  let name = $("new-name").value.trim() || word;
  for (let n = 2, stem = name; layerCalled(name); n++) name = `${stem}${n}`;
  await edit("add", () => ({ name, model, at: Math.round(player.time * 10) / 10 }));
  select(name);
}

async function save(ending) {
  say(`Saving ${ending}…`);
  try {
    await edits;
    const { files, warnings } = await ask("save", { name: $("save-name").value, ending });
    receive(await ask("state"));
    say([`Wrote ${files.join(", ")}`, ...warnings].join("; "));
  } catch (error) {
    say(error.message, "error");
  }
}

function resizeEditor(height) {
  $("drawn").style.height = `${clamp(height, 120, innerHeight - 220)}px`;
}

const clicks = {
  piece: () => select(null),
  play: () => player.toggle(),
  loop: () => loop(passage ? null : [player.time, Math.min(player.time + USUAL_LOOP, state.duration)]),
  compare() {
    isComparing = !isComparing;
    show();
    hear();
  },
  in: () => timeline.zoom(2, player.time),
  out: () => timeline.zoom(0.5, player.time),
  fit: () => timeline.zoom(0, 0),
  undo: () => edit("undo"),
  redo: () => edit("redo"),
  reroll: (layer = selected) => edit("reroll", () => ({ layer })),
  remove: (layer = selected) => layer !== null && edit("remove", () => ({ layer })),
  help: () => $("keys").showModal(),
  add() {
    $("new-name").value = "";
    $("adding").showModal();
  },
  save() {
    const button = (ending) => html("button", { value: ending, onclick: () => save(ending) }, ending);
    $("formats").replaceChildren(...state.formats.map(button));
    $("save-name").value ||= state.file.replace(/\.toml$/i, "");
    $("saving").showModal();
  },
};
for (const [id, action] of Object.entries(clicks)) $(id).onclick = () => action();
for (const dialog of document.querySelectorAll("dialog")) dialog.setAttribute("closedby", "any");

$("grip").onpointerdown = (event) => {
  const height = $("drawn").offsetHeight;
  drag(event, (_, down) => resizeEditor(height - down));
};
$("grip").onkeydown = ({ key }) =>
  resizeEditor($("drawn").offsetHeight + ({ ArrowUp: 30, ArrowDown: -30 }[key] ?? 0));

listen({
  solo: () => selected !== null && solo(selected),
  skip: (seconds) => player.seek(clamp(player.time + seconds, 0, state.duration)),
  mark: (end) => loop((passage ?? [0, state.duration]).with(end, player.time)),
  step(by) {
    const names = [null, ...state.layers.map((layer) => layer.name)];
    select(names[clamp(names.indexOf(selected) + by, 0, names.length - 1)]);
  },
  nudge(seconds) {
    const name = selected;
    if (!layerCalled(name)?.clips.length) return;
    set(name, () => {
      const layer = layerCalled(name);
      const earliest = layer.after || layer.anchor ? -Infinity : 0;
      return { at: placed(layer, hundredths(Math.max(layer.at + seconds, earliest))) };
    });
  },
});

function animate() {
  $("clock").textContent = clock(player.time);
  $("play").textContent = player.isPlaying ? "Pause" : "Play";
  timeline.showPlayhead(player.time, player.isPlaying);
  setTimeout(() => requestAnimationFrame(animate), player.isPlaying ? 0 : 60);
}

async function watch(hadFailed = false) {
  let hasFailed = false;
  try {
    const news = await ask(`state?known=${state.version}`);
    if (hadFailed) say("");
    receive(news);
    if (isRendering) $("status").textContent = `Rendering ${Math.round(news.progress * 100)} %`;
  } catch (error) {
    hasFailed = true;
    say(error.message, "error");
  }
  setTimeout(watch, GLANCE, hasFailed);
}

animate();
watch();
