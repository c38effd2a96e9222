// The turntable from above. Its tracks are buttons with one stop for the Tab key.

import { byId, chosen, setAttribute, setText, svg, whenChanged } from "./dom.js";
import { Estimate, angleOf, wrapped } from "./motion.js";
import { goTo, titleOf } from "./operate.js";
import * as shapes from "./shapes.js";
import { latest, on } from "./socket.js";

const EASING_MS = 70;

const drawing = byId("turntable");
const ground = svg("g");
const doubt = svg("path", { class: "doubt" });
const preview = shapes.preview();
const bridge = shapes.bridge();
const estimate = new Estimate();
let buttons = new Map();
let shownAngle = null;
let wantedAngle = 0;
let frameAt = null;

function drawTracks(count, tracks) {
  const focused = [...buttons].find(([, button]) => button === document.activeElement)?.[0];
  const reach = shapes.NAMES + 4 + (tracks.some((track) => track.name) ? shapes.NAME_WIDTH : 16);
  drawing.setAttribute("viewBox", `${-reach} ${-reach} ${2 * reach} ${2 * reach}`);
  buttons = new Map(tracks.map((track) => [track.position, trackButton(track, count)]));
  ground.replaceChildren(...shapes.pit(count), ...buttons.values());
  for (const name of ground.querySelectorAll(".name")) shorten(name);
  const first = buttons.get(focused) ?? buttons.values().next().value;
  first?.setAttribute("tabindex", 0);
  if (focused) first?.focus();
}

function trackButton({ position, name }, count) {
  const show = () => showPreview(position, count);
  const hide = () => preview.setAttribute("visibility", "hidden");
  const attributes = { class: "track", role: "button", tabindex: -1, "aria-label": `Track ${titleOf(position)}` };
  const listeners = { click: () => goTo(position), keydown: followKey, pointerenter: show, pointerleave: hide };
  return svg(
    "g",
    { ...attributes, ...listeners, focus: show, blur: hide },
    name && svg("title", {}, name),
    shapes.track(position, count, name),
  );
}

function shorten(text) {
  const letters = [...text.textContent];
  while (letters.length > 1 && text.getComputedTextLength() > shapes.NAME_WIDTH) {
    letters.pop();
    text.textContent = `${letters.join("")}…`;
  }
}

function followKey(event) {
  const list = [...buttons.values()];
  const at = list.indexOf(event.currentTarget);
  const next = (at + 1) % list.length;
  const index = { ArrowRight: next, ArrowDown: next, ArrowLeft: at - 1, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
  if (index !== undefined) {
    for (const button of list) button.setAttribute("tabindex", button === list.at(index) ? 0 : -1);
    list.at(index).focus();
  } else if (event.key !== "Enter" && event.key !== " ") {
    return;
  } else if (!event.repeat) {
    event.currentTarget.dispatchEvent(new Event("click"));
  }
  event.preventDefault();
}

function showPreview(position, count) {
  const angle = angleOf(position, count);
  const start = latest.state?.pit?.canHome ? 0 : wantedAngle; // a lost bridge's way counts from the magnet
  const isNearerByFarEnd = count % 2 === 0 && Math.abs(wrapped(angle - start)) > 91;
  const isFar = chosen("end") === "far" || (chosen("end") === "either" && isNearerByFarEnd);
  preview.setAttribute("transform", `rotate(${angle + (isFar ? 180 : 0)})`);
  preview.setAttribute("visibility", "visible");
}

function drawState({ pit, table }) {
  if (!pit) return forgetAlignment();
  const { angle, between } = table ? { angle: table.angle } : estimate.follow(pit, performance.now());
  turnTo(angle);
  setAttribute(doubt, "d", between && shapes.sector(...between, shapes.PIT - 16, shapes.PIT + 6));
  setAttribute(bridge, "data-signal", table?.signal);
  bridge.classList.toggle("lit", table ? table.isLit : pit.switches.light);
  bridge.classList.toggle("flashing", Boolean(table?.isFlashing));
  bridge.classList.toggle("lost", !table && !pit.isKnown);
  for (const [position, button] of buttons) {
    const isHere = pit.isAligned && position === pit.position;
    button.classList.toggle("here", isHere);
    button.classList.toggle("target", pit.isActive && position === pit.target);
    button.classList.toggle("powered", Boolean(table?.powered.includes(position)));
    setAttribute(button, "aria-current", isHere && "location");
    setAttribute(button.querySelector(".track-signal"), "data-aspect", table?.signals[position]);
  }
  const powered = table?.powered.length ? `Track relay on: ${table.powered.join(", ")}\n` : "";
  setText(byId("legend"), between ? "Estimated: the house end is within the amber arc" : `${powered}Right is clockwise`);
}

function forgetAlignment() {
  setAttribute(bridge, "data-signal", null);
  for (const button of buttons.values()) {
    button.classList.remove("here", "powered");
    button.removeAttribute("aria-current");
    button.querySelector(".track-signal").removeAttribute("data-aspect");
  }
}

function turnTo(angle) {
  wantedAngle = angle;
  shownAngle ??= angle - 0.01;
  if (frameAt !== null || shownAngle === angle) return;
  frameAt = performance.now();
  requestAnimationFrame(animate);
}

function animate() {
  const now = performance.now();
  const left = wrapped(wantedAngle - shownAngle) * Math.exp((frameAt - now) / EASING_MS);
  const isThere = Math.abs(left) < 0.02;
  shownAngle = isThere ? wantedAngle : wantedAngle - left;
  bridge.setAttribute("transform", `rotate(${shownAngle.toFixed(2)})`);
  frameAt = isThere ? null : now;
  if (!isThere) requestAnimationFrame(animate);
}

export function startTurntable() {
  preview.setAttribute("visibility", "hidden");
  drawing.append(ground, preview, bridge, doubt);
  drawTracks(48, []);
  const redraw = whenChanged(drawTracks);
  on("tracks", ({ count, tracks }) => {
    redraw(count, tracks.filter((track) => track.isInUse));
    if (latest.state) drawState(latest.state);
  });
  on("state", drawState);
  on("samples", () => latest.state?.pit?.isTurning && drawState(latest.state)); // the estimate moves on
  on("offline", forgetAlignment);
}
