// One editor for each kind of setting. `read` gives undefined for what is out of range.

import { html } from "./dom.js";

const NONE = "none";

function isWithin(input, { low, high, default: usual }) {
  const value = input.valueAsNumber;
  return Number.isInteger(value) && ((value >= low && value <= high) || value === usual);
}

export function inUnits({ scale, unit }, value) {
  return unit && typeof value === "number" ? `${Number((value * scale).toPrecision(3))} ${unit}` : "";
}

function number(setting, id) {
  const input = html("input", { id, type: "number", min: setting.low, max: Math.max(setting.high, setting.default) });
  return {
    parts: [input],
    read: () => (isWithin(input, setting) ? input.valueAsNumber : undefined),
    write: (value) => (input.value = value),
  };
}

function toggle(_, id) {
  const input = html("input", { id, type: "checkbox", role: "switch" });
  return { parts: [input], read: () => input.checked, write: (value) => (input.checked = value) };
}

function choice(setting, id) {
  const select = html("select", { id }, setting.choices.map((word) => html("option", {}, word)));
  return { parts: [select], read: () => select.value, write: (value) => (select.value = value) };
}

function address(setting, id) {
  const input = html("input", { id, type: "number", min: setting.low, max: setting.high, placeholder: NONE });
  const paint = () => (colour.className = `colour ${colour.value}`);
  const colour = html(
    "select",
    { "aria-label": `Colour of ${setting.title}`, input: paint },
    ["red", "green"].map((word) => html("option", {}, word)),
  );
  return {
    parts: setting.has_colour ? [input, colour] : [input],
    read() {
      if (input.value === "" && !input.validity.badInput && !setting.is_alias) return NONE;
      if (!isWithin(input, setting)) return undefined;
      return setting.has_colour ? `${input.valueAsNumber} ${colour.value}` : input.valueAsNumber;
    },
    write(value) {
      const [first, second = "red"] = String(value).split(" ");
      input.value = first === NONE ? "" : first;
      colour.value = second;
      paint();
    },
  };
}

/** The server checks it. */
function text(_, id) {
  const input = html("input", { id, type: "text", autocomplete: "off" });
  return { parts: [input], read: () => input.value, write: (value) => (input.value = value) };
}

export const editorFor = (setting, id) => (({ number, switch: toggle, choice, address })[setting.kind] ?? text)(setting, id);
