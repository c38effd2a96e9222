// The virtual table's DIP switches, faults and ports.

import { byId, html, whenChanged } from "./dom.js";
import { on, send } from "./socket.js";

const DIPS = [
  ["DIP 1", "On: as many positions as the settings say. Off: 48"],
  ["DIP 2", "On: Motorola. Off: DCC"],
  ["DIP 3", "On: a key brings the house end. Off: either end"],
];

function toggle(label, hint, tell) {
  const input = html("input", { type: "checkbox", role: "switch", change: () => tell(input.checked) });
  return html("label", {}, input, html("span", {}, label, " ", html("span", { class: "hint" }, hint)));
}

const build = whenChanged((faults, boards, ports) => {
  byId("faults").replaceChildren(
    ...faults.map(({ name, label, hint }) => toggle(label, hint, (isOn) => send("fault", { name, is_on: isOn }))),
  );
  byId("power-cuts").replaceChildren(
    ...boards.map((board) => html("button", { class: "grow", click: () => send("power_cut", { board }) }, `Cut the ${board}'s power`)),
  );
  byId("ports").replaceChildren(
    ...Object.entries(ports).flatMap(([label, path]) => [html("dt", {}, label), html("dd", {}, html("code", {}, path))]),
  );
});

function check(id, states) {
  byId(id).querySelectorAll("input").forEach((input, index) => (input.checked = states[index]));
}

export function startWorkbench() {
  byId("dips").append(
    ...DIPS.map(([label, hint], index) => toggle(label, hint, (isOn) => send("dip", { number: index + 1, is_on: isOn }))),
  );
  on("workbench", ({ faults, powerCuts, ports, dips, injected }) => {
    build(faults, powerCuts, ports);
    check("dips", dips);
    check("faults", faults.map(({ name }) => injected.includes(name)));
  });
}
