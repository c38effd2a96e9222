// Sensor voltage and motor current over the last half minute of the table's time.

import { byId, range, setText, svg, whenChanged } from "./dom.js";
import { latest, on } from "./socket.js";

const WINDOW_S = 30;
const GAP_S = 1;
const MARGIN = { left: 52, right: 68, top: 8, bottom: 20 };
const CURRENT_SCALES = [100, 200, 400];

let samples = []; // [seconds, volts, milliamperes]
let paused = null;

class Plot {
  constructor(element, column, unit, divisions) {
    Object.assign(this, { element, column, unit, divisions });
    this.axes = svg("g");
    this.trace = svg("path", { class: "trace" });
    element.append(this.axes, this.trace);
    this.drawAxes = whenChanged(this.drawAxes.bind(this));
  }

  draw(shown, top, limits) {
    const { clientWidth: width, clientHeight: height } = this.element;
    this.x = (age) => width - MARGIN.right - (age / WINDOW_S) * (width - MARGIN.left - MARGIN.right);
    this.y = (value) => MARGIN.top + (1 - Math.min(value / top, 1.03)) * (height - MARGIN.top - MARGIN.bottom);
    this.drawAxes(top, limits, height, width);
    const now = shown.at(-1)?.[0];
    const steps = shown.map((sample, index) => {
      const isJoined = index && sample[0] - shown[index - 1][0] < GAP_S;
      return `${isJoined ? "L" : "M"}${this.x(now - sample[0]).toFixed(1)} ${this.y(sample[this.column]).toFixed(1)}`;
    });
    this.trace.setAttribute("d", steps.join(""));
  }

  drawAxes(top, limits, height) {
    const [left, right] = [this.x(WINDOW_S), this.x(0)];
    const line = (value, kind) => svg("line", { class: kind, x1: left, x2: right, y1: this.y(value), y2: this.y(value) });
    const levels = range(this.divisions + 1).flatMap((index) => {
      const value = (top * index) / this.divisions;
      const label = svg("text", { x: left - 6, y: this.y(value), "text-anchor": "end" }, `${value} ${this.unit}`);
      return [line(value, "grid"), label];
    });
    const times = [30, 20, 10, 0].map((age) =>
      svg("text", { x: this.x(age), y: height - 7, "text-anchor": "middle" }, age ? `−${age} s` : "now"),
    );
    let lowestLabel = -Infinity;
    const marks = limits.toSorted((one, other) => other.value - one.value).map(({ name, value }) => {
      lowestLabel = Math.max(this.y(value) - 2, lowestLabel + 12); // close limits must not overprint
      const text = `${name} ${value.toFixed(this.unit === "V" ? 2 : 0)} ${this.unit}`;
      return svg("g", { class: "limit" }, line(value), svg("text", { x: right + 5, y: lowestLabel }, text));
    });
    this.axes.replaceChildren(...levels, ...times, ...marks);
  }
}

export function startPlots() {
  const sensor = new Plot(byId("sensor-plot"), 1, "V", 5);
  const current = new Plot(byId("current-plot"), 2, "mA", 4);
  const draw = () => {
    if (byId("motor").hidden || document.hidden) return;
    const shown = paused ?? samples;
    const guides = latest.guides ?? { sensor: [], current: [], note: "" };
    const highest = Math.max(...shown.map((sample) => sample[2]), ...guides.current.map(({ value }) => value));
    sensor.draw(shown, 5, guides.sensor);
    current.draw(shown, CURRENT_SCALES.find((top) => top >= highest) ?? 400, guides.current);
    const last = shown.at(-1);
    setText(byId("sensor-now"), last ? `${last[1].toFixed(2)} V` : "");
    setText(byId("current-now"), last ? `${last[2].toFixed(0)} mA` : "");
    setText(byId("plot-note"), guides.note);
  };
  on("samples", (message) => {
    const now = message.samples.at(-1)[0];
    samples = [...samples, ...message.samples].filter(([seconds]) => seconds >= now - WINDOW_S);
    draw();
  });
  on("offline", () => (samples = []));
  on("tab", draw);
  byId("plot-pause").addEventListener("click", (event) => {
    paused = paused ? null : samples;
    event.currentTarget.ariaPressed = Boolean(paused);
    draw();
  });
}
