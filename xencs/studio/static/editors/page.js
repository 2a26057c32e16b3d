// UPIC's page: seconds across and pitch upwards, with its rules and its strokes.

import { clamp, round, svg } from "../dom.js";
import { count } from "./widgets.js";
import { pitchName } from "./strokes.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [36, 12, 8, 20];
const STEPS = [0.001, 0.01, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60, 300, 1800];

export class Page {
  constructor(node, seconds, [low, high]) {
    Object.assign(this, { node, seconds, low, high });
    this.width = Math.max(node.clientWidth - LEFT - RIGHT, 1);
    this.height = Math.max(node.clientHeight - TOP - BOTTOM, 1);
  }

  toPixel([time, pitch]) {
    const down = (this.high - pitch) / (this.high - this.low);
    return [LEFT + (time / this.seconds) * this.width, TOP + down * this.height];
  }

  toPoint([x, y]) {
    const time = clamp((x - LEFT) / this.width, 0, 1) * this.seconds;
    const pitch = this.high - clamp((y - TOP) / this.height, 0, 1) * (this.high - this.low);
    return [round(time, 3), round(pitch, 2)];
  }

  pixelOf(event) {
    const box = this.node.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  path(strokes, attributes) {
    const d = strokes.map((points) => `M${points.map((point) => this.toPixel(point)).join("L")}`);
    return svg("path", { d: d.join(""), ...attributes });
  }

  rules() {
    const { seconds, low, high } = this;
    const rules = svg("g");
    for (const pitch of count(Math.floor(high) - Math.ceil(low) + 1, Math.ceil(low))) {
      const isNamed = pitch % 12 === 0 || high - low < 13;
      const line = [[0, pitch], [seconds, pitch]];
      rules.append(this.path([line], { class: isNamed ? "ed-rule" : "ed-rule ed-fine" }));
      const place = { x: LEFT - 6, y: this.toPixel(line[0])[1] + 3, "text-anchor": "end" };
      if (isNamed) rules.append(svg("text", place, pitchName(pitch)));
    }
    const step = STEPS.find((each) => seconds / each <= 14) ?? seconds;
    for (const number of count(Math.floor(seconds / step + 1e-9) + 1)) {
      const time = round(number * step, 3);
      const [x, y] = this.toPixel([time, low]);
      rules.append(this.path([[[time, low], [time, high]]], { class: "ed-rule" }));
      rules.append(svg("text", { x, y: y + 14, "text-anchor": "middle" }, number ? `${time}` : "0 s"));
    }
    return rules;
  }
}
