// The pages beside the drawing. The address's fragment remembers which is open.

import { all, byId } from "./dom.js";
import { announce, on } from "./socket.js";

const tabs = all('[role="tab"]');
const pageOf = (tab) => tab.getAttribute("aria-controls");
let wanted = location.hash.slice(2);

export function openTab(name) {
  wanted = name;
  history.replaceState(null, "", `#/${name}`);
  show();
}

function show() {
  const open = tabs.find((tab) => !tab.hidden && pageOf(tab) === wanted) ?? tabs[0];
  for (const tab of tabs) {
    tab.setAttribute("aria-selected", tab === open);
    tab.tabIndex = tab === open ? 0 : -1;
    byId(pageOf(tab)).hidden = tab !== open;
  }
  announce({ type: "tab", name: pageOf(open) });
}

function followArrow(event) {
  const shown = tabs.filter((tab) => !tab.hidden);
  const at = shown.indexOf(event.target);
  const index = { ArrowLeft: at - 1, ArrowRight: (at + 1) % shown.length, Home: 0, End: -1 }[event.key];
  if (index === undefined) return;
  event.preventDefault();
  shown.at(index).focus();
  shown.at(index).click();
}

export function startTabs() {
  for (const tab of tabs) tab.addEventListener("click", () => openTab(pageOf(tab)));
  byId("tabs").addEventListener("keydown", followArrow);
  on("state", ({ table }) => {
    if (byId("tab-virtual").hidden === !table) return;
    byId("tab-virtual").hidden = !table;
    show();
  });
  show();
}
