// The virtual display board. Its digits and LEDs are those that its firmware lights.

import { byId, html, icon, lamp, range, svg, whenChanged } from "./dom.js";
import { holdable } from "./hold.js";
import { on, send } from "./socket.js";

// Segments a to g, and the dot
const SEGMENTS = ["M13 8h14", "M31.5 12l-1 15", "M30 35l-1 15", "M10 54h14", "M6 35l-1 15", "M8 12l-1 15", "M12 31h13", "M35 55h.1"];
const GLYPHS = {
  0x3f: 0, 0x06: 1, 0x5b: 2, 0x4f: 3, 0x66: 4, 0x6d: 5, 0x7d: 6, 0x07: 7, 0x7f: 8, 0x6f: 9, 0x40: "-", 0: "",
  0x77: "A", 0x5e: "d", 0x79: "E", 0x76: "H", 0x54: "n", 0x5c: "o", 0x73: "P", 0x50: "r",
};
const BUTTONS = { step_left: "Step left", step_right: "Step right", turn: "Turn", light: "Light", horn: "Horn" };

function button(name, attributes, text) {
  const tell = (isDown) => () => send("panel_button", { name, is_down: isDown });
  return holdable(html("button", attributes, text), tell(true), tell(false), () => send("panel_cancel", { name }));
}

function display(caption) {
  const digits = range(2).map((index) =>
    svg("g", { transform: `translate(${4 + 40 * index} 1)` }, SEGMENTS.map((d) => svg("path", { d }))),
  );
  const picture = svg("svg", { class: "digits", viewBox: "0 0 88 64", role: "img" }, digits);
  const show = (patterns) => {
    patterns.forEach((lit, index) => {
      [...digits[index].children].forEach((segment, bit) => segment.classList.toggle("on", Boolean((lit >> bit) & 1)));
    });
    picture.setAttribute("aria-label", `${caption}: ${patterns.map((lit) => GLYPHS[lit & 0x7f] ?? "?").join("")}`);
  };
  return { element: html("figure", {}, picture, html("figcaption", {}, caption)), show };
}

function dial() {
  const rotate = (detents) => send("panel_rotate", { detents });
  const keydown = (event) => {
    const detents = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
    if (!detents) return;
    event.preventDefault();
    rotate(detents);
  };
  return html(
    "div",
    { class: "dial" },
    html("button", { "aria-label": "Turn the knob left", click: () => rotate(-1) }, icon("turn-left")),
    button("push", { class: "knob", "aria-label": "Push the knob", keydown }, "Push"),
    html("button", { "aria-label": "Turn the knob right", click: () => rotate(1) }, icon("turn-right")),
  );
}

export function startPanel() {
  const [target, actual] = [display("Target"), display("Actual")];
  const leds = html("ul", { class: "lamps", "aria-label": "LEDs" });
  const plug = html("input", { type: "checkbox", role: "switch", change: () => send("panel_plug", { is_in: plug.checked }) });
  byId("panel").append(
    html("div", { class: "line" }, target.element, actual.element, dial()),
    leds,
    html("div", { class: "tiles" }, Object.entries(BUTTONS).map(([name, text]) => button(name, {}, text))),
  );
  byId("panel").after(html("label", { class: "check" }, plug, "Plugged into RS232", html("span", { id: "panel-note", class: "hint" })));
  const show = whenChanged((panel) => {
    target.show(panel.segments.slice(0, 2));
    actual.show(panel.segments.slice(2));
    leds.replaceChildren(...Object.entries(panel.leds).map(([name, isOn]) => lamp(name, isOn)));
    plug.checked = panel.isPluggedIn;
    byId("panel-note").textContent = panel.note;
  });
  on("state", ({ table }) => table && show(table.panel));
}
