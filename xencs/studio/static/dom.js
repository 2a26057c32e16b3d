// Small tools for the page. Text only ever goes in as text, never as markup.

export const $ = (id) => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (name.startsWith("--")) node.style.setProperty(name, value);
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
export const round = (value, places) => Number(value.toFixed(places));
export const hundredths = (seconds) => round(seconds, 2);

export function clock(seconds, digits = 1) {
  const whole = Number(seconds.toFixed(digits));
  const rest = (whole % 60).toFixed(digits).padStart(digits ? digits + 3 : 2, "0");
  return `${Math.floor(whole / 60)}:${rest}`;
}

const COLOURS = ["#f0b35a", "#6cc5d9", "#e8837b", "#9bcf7e", "#b79cf0", "#e79ac8", "#7fa6f2", "#d4cf72"];
export const colour = (index) => COLOURS[index % COLOURS.length];

// A cleared canvas that is sharp on any screen, to be drawn on in CSS pixels.
export function surface(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  return { pen, width, height };
}

// `moved` gets the pixels travelled; `ended` gets whether it was a drag and not a click.
export function drag(event, moved, ended) {
  const stop = new AbortController();
  let hasMoved = false;
  const listen = (name, handler) => addEventListener(name, handler, { signal: stop.signal });
  listen("pointermove", (now) => {
    const [across, down] = [now.clientX - event.clientX, now.clientY - event.clientY];
    hasMoved ||= Math.hypot(across, down) > 3;
    if (hasMoved) moved(across, down);
  });
  for (const name of ["pointerup", "pointercancel"]) {
    listen(name, () => {
      stop.abort();
      ended?.(hasMoved);
    });
  }
}
