// The drawn editors. Each is made once for an element, and then shown one drawing after another.

import { arcsEditor } from "./arcs.js";
import { html } from "../dom.js";
import { screensEditor } from "./screens.js";
import { sievesEditor } from "./sieves.js";

const EDITORS = { arcs: arcsEditor, screens: screensEditor, sieves: sievesEditor };
const mounted = new WeakMap();

function linkStyles() {
  const href = new URL("editors.css", import.meta.url).href;
  if (![...document.querySelectorAll("link")].some((link) => link.href === href)) {
    document.head.append(html("link", { rel: "stylesheet", href }));
  }
}

// An editor shows its edit at once. Drawings wait until the edits are in, lest an older one undo them.
class Mount {
  constructor(kind) {
    this.kind = kind;
    this.pending = 0;
    this.queue = Promise.resolve();
    this.status = html("p", { class: "ed-status", role: "status" });
    this.editor = EDITORS[kind]({
      edit: (changes) => this.edit(changes),
      say: (text, isError) => this.say(text, isError),
    });
    this.root = html("div", { class: `ed ed-${kind}` }, ...this.editor.parts, this.status);
    this.say();
  }

  say(text, isError = false) {
    this.status.textContent = text || this.editor.hint;
    this.status.classList.toggle("ed-error", isError);
  }

  offer(drawing, set) {
    this.latest = { drawing, set };
    this.isStale = true;
    this.catchUp();
  }

  catchUp() {
    if (this.pending || !this.isStale) return;
    this.isStale = false;
    this.set = this.latest.set;
    this.editor.show(structuredClone(this.latest.drawing));
  }

  edit(changes) {
    const [set, copy] = [this.set, structuredClone(changes)];
    this.pending += 1;
    this.say();
    this.queue = this.queue
      .then(() => set(copy))
      .catch((error) => {
        this.say(error?.message ?? String(error), true);
        this.isStale = true;
      })
      .then(() => {
        this.pending -= 1;
        this.catchUp();
      });
  }
}

export function mountEditor(element, drawing, set) {
  if (!drawing || !Object.hasOwn(EDITORS, drawing.kind)) {
    mounted.delete(element);
    element.replaceChildren();
    return;
  }
  linkStyles();
  let mount = mounted.get(element);
  if (mount?.kind !== drawing.kind) {
    mount = new Mount(drawing.kind);
    mounted.set(element, mount);
  }
  if (mount.root.parentNode !== element) element.replaceChildren(mount.root);
  mount.offer(drawing, set);
}
