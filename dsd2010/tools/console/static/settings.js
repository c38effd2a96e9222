// The settings page. Edits and presets are collected, and go to the boards only with Write.

import { all, byId, html, setText } from "./dom.js";
import { onSubmit } from "./operate.js";
import { SettingRow } from "./setting_row.js";
import { announce, latest, on, send } from "./socket.js";

const WATCH_MS = 1000;
const WHOLE_CELLS = "Whole cells";

let rows = new Map();
let groups = [];

const changed = () => [...rows.values()].filter((row) => row.isChanged);

function build({ settings, presets }) {
  const members = new Map();
  rows = new Map(settings.map((setting) => [setting.name, new SettingRow(setting, showChanges)]));
  const isWholeCell = ({ setting }) => Number(setting.is_alias && setting.kind === "number");
  for (const row of [...rows.values()].sort((one, other) => isWholeCell(one) - isWholeCell(other))) {
    const group = isWholeCell(row) ? WHOLE_CELLS : row.setting.group;
    members.set(group, [...(members.get(group) ?? []), row]);
  }
  groups = [...members].map(([name, own]) => {
    const note = name === "SFR" && html("p", { id: "interlock", class: "setting" });
    const element = html("details", {}, html("summary", {}, name), note, own.map((row) => row.element));
    return { element, own };
  });
  byId("groups").replaceChildren(...groups.map(({ element }) => element));
  for (const select of all("[data-presets]")) {
    const own = presets.filter((preset) => preset.group === select.dataset.presets);
    select.replaceChildren(html("option", {}, "Choose …"), ...own.map(({ title }) => html("option", {}, title)));
    select.onchange = () => propose(own[select.selectedIndex - 1]?.values ?? {});
  }
}

function propose(values) {
  for (const [name, value] of Object.entries(values)) rows.get(name).propose(value);
  for (const { element, own } of groups) element.open ||= own.some((row) => row.isChanged);
}

function showValues({ values, heard }) {
  for (const [name, row] of rows) row.follow(values[name]);
  const key = heard && html("span", { class: `colour ${heard.colour}` }, `${heard.address} ${heard.colour}`);
  byId("heard").replaceChildren(...(heard ? [key, ` ${heard.protocol}`] : ["None yet. Press a key on the station."]));
  showChanges();
}

function showChanges() {
  const { length } = changed();
  byId("changes").hidden = !length;
  setText(byId("change-count"), `${length} ${length === 1 ? "change" : "changes"} not yet written`);
  for (const { element, own } of groups) element.classList.toggle("changed", own.some((row) => row.isChanged));
}

function filter() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const { element, own } of groups) {
    for (const row of own) row.element.hidden = !words.every((word) => row.words.includes(word));
    element.hidden = own.every((row) => row.element.hidden);
    element.open = words.length > 0;
  }
  byId("no-match").hidden = groups.some(({ element }) => !element.hidden);
}

function write() {
  const bad = changed().find((row) => row.value === undefined);
  if (bad) {
    if (bad.element.hidden) byId("search").value = "";
    if (bad.element.hidden) filter();
    bad.element.closest("details").open = true;
    bad.editor.parts[0].focus();
    announce({ type: "notice", isBad: true, text: `Nothing was written: ${bad.setting.name} takes ${bad.setting.allowed}.` });
  } else if (changed().length) {
    // A setting that covers several goes first, so that the finer ones win.
    const ordered = changed().sort((one, other) => other.setting.is_alias - one.setting.is_alias);
    send("write_settings", { values: Object.fromEntries(ordered.map((row) => [row.setting.name, row.value])) });
  }
}

function discard(which) {
  const hadFocus = byId("changes").contains(document.activeElement);
  for (const row of which) row.discard();
  for (const select of all("[data-presets]")) select.selectedIndex = 0;
  showChanges();
  if (hadFocus) byId("search").focus({ preventScroll: true });
}

export function startSettings() {
  let built;
  on("catalogue", (catalogue) => {
    if (JSON.stringify(catalogue) !== built) build(catalogue); // a restarted server keeps the edits
    built = JSON.stringify(catalogue);
  });
  on("settings", showValues);
  on("written", ({ values }) => discard(changed().filter((row) => row.value === values[row.setting.name])));
  on("state", ({ pit }) => pit && byId("interlock") && setText(byId("interlock"), `Interlock: ${pit.interlock}`));
  onSubmit(byId("settings-form"), write);
  byId("discard").addEventListener("click", () => discard(changed()));
  byId("read-again").addEventListener("click", () => send("read_settings"));
  byId("search").addEventListener("input", filter);
  setInterval(() => latest.state?.pit && !byId("settings").hidden && !document.hidden && send("watch_settings"), WATCH_MS);
}
