// The geometry of UPIC's page. A point is seconds and a MIDI number.

import { count } from "./widgets.js";

export const guides = (item) => (item.points ? [item.points] : [item.first, item.second]);

function along(guide, share) {
  const place = share * (guide.length - 1);
  const [from, to] = [guide[Math.floor(place)], guide[Math.ceil(place)]];
  return from.map((value, axis) => value + (to[axis] - value) * (place % 1));
}

// An arc's one stroke, or the lines of a ruled surface.
export function strokes(item) {
  if (item.points) return [item.points];
  const lines = item.lines ?? 12;
  return count(lines).map((line) => guides(item).map((guide) => along(guide, line / (lines - 1))));
}

// Douglas and Peucker: the fewest of these pixels that stay within `tolerance` of the stroke.
export function simplified(pixels, tolerance) {
  const [[x0, y0], [x1, y1]] = [pixels[0], pixels.at(-1)];
  const length = Math.hypot(x1 - x0, y1 - y0);
  const gaps = pixels.map(([x, y]) =>
    length ? Math.abs((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)) / length : Math.hypot(x - x0, y - y0),
  );
  const widest = Math.max(...gaps);
  if (widest <= tolerance) return [pixels[0], pixels.at(-1)];
  const at = gaps.indexOf(widest);
  const before = simplified(pixels.slice(0, at + 1), tolerance);
  return [...before.slice(0, -1), ...simplified(pixels.slice(at), tolerance)];
}

const NAMES = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"];

export function pitchName(midi) {
  const key = Math.round(midi);
  return `${NAMES[((key % 12) + 12) % 12]}${Math.floor(key / 12) - 1}`;
}
