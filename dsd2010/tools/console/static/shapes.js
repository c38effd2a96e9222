// The parts of the drawing. Position 1 is at the top, and angles run clockwise.

import { range, svg } from "./dom.js";
import { angleOf } from "./motion.js";

export const PIT = 262;
const TRACK_END = 338;
const NUMBERS = 360;
export const NAMES = 383;
export const NAME_WIDTH = 135;

function point(degrees, radius) {
  const radians = (degrees * Math.PI) / 180;
  return [radius * Math.sin(radians), -radius * Math.cos(radians)].map((value) => value.toFixed(1));
}

export function sector(from, to, inner, outer) {
  const [low, high] = [Math.min(from, to), Math.max(from, to)];
  const arc = (radius, isClockwise, end) => `A${radius} ${radius} 0 0 ${isClockwise} ${point(end, radius)}`;
  return `M${point(low, outer)}${arc(outer, 1, high)}L${point(high, inner)}${arc(inner, 0, low)}Z`;
}

export function pit(count) {
  const marks = range(count, 1).map((position) => {
    const angle = angleOf(position, count);
    return `M${point(angle, PIT - 9)}L${point(angle, PIT - 1)}`;
  });
  return [
    svg("circle", { class: "pit-floor", r: PIT - 5 }),
    svg("circle", { class: "pit-ties", r: PIT - 34, pathLength: 432 }),
    svg("circle", { class: "pit-ring", r: PIT - 34 }),
    svg("circle", { class: "pit-ring", r: 52 }),
    svg("path", { class: "mark", d: marks.join("") }),
  ];
}

export function track(position, count, name) {
  const angle = angleOf(position, count);
  const half = Math.min(180 / count, 6);
  const [x, y] = point(angle, NUMBERS);
  const isOnLeft = angle > 180;
  const label = {
    class: "name",
    x: isOnLeft ? -NAMES : NAMES,
    "text-anchor": isOnLeft ? "end" : "start",
    transform: `rotate(${angle + (isOnLeft ? 90 : -90)})`,
  };
  const length = TRACK_END - PIT;
  return [
    svg("path", { class: "reach", d: sector(angle - half, angle + half, PIT, NAMES + (name ? NAME_WIDTH : 0)) }),
    svg(
      "g",
      { transform: `rotate(${angle})` },
      svg("rect", { class: "ballast", x: -13, y: -TRACK_END, width: 26, height: length, rx: 3 }),
      svg("path", { class: "sleepers", d: `M0 ${-PIT - 2}v${4 - length}` }),
      svg("path", { class: "rails", d: `M-6 ${-PIT}v${-length}M6 ${-PIT}v${-length}` }),
      svg("circle", { class: "track-signal", cy: -TRACK_END + 8, r: 9 }),
    ),
    svg("circle", { class: "badge", cx: x, cy: y, r: 17 }),
    svg("text", { class: "number", x, y }, String(position)),
    name && svg("text", label, name),
  ];
}

const END = PIT - 3;
const HOUSE = { x: 22, y: -END + 34, width: 38, height: 62, rx: 4 };
const DECK = { x: -24, y: -END, width: 48, height: 2 * END, rx: 5 };

export function bridge() {
  const along = (x, end) => `M${x} ${-end}V${end}`;
  return svg(
    "g",
    { class: "bridge" },
    svg("circle", { class: "glow", cx: 41, cy: HOUSE.y + 31, r: 56 }),
    svg("circle", { class: "hub", r: 34 }),
    svg("rect", { class: "deck", ...DECK }),
    svg("path", { class: "planks", d: along(0, END - 4) }),
    svg("path", { class: "railing", d: along(-21, END - 24) + along(21, END - 24) }),
    svg("path", { class: "rails", d: along(-6, PIT) + along(6, PIT) }),
    svg("rect", { class: "house", ...HOUSE }),
    svg("rect", { class: "roof", ...HOUSE, x: 41, width: 19 }),
    svg("rect", { class: "window", x: 30, y: HOUSE.y + 30, width: 22, height: 20, rx: 2 }),
    svg("circle", { class: "beacon", cx: 41, cy: HOUSE.y + 14, r: 6 }),
    svg("circle", { class: "lantern", cx: -26, cy: -END + 18, r: 8 }),
    svg("circle", { class: "lantern", cx: 26, cy: END - 18, r: 8 }),
  );
}

export const preview = () => svg("g", { class: "preview" }, svg("rect", DECK), svg("rect", HOUSE));
