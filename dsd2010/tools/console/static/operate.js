// Moves, light and sound, and the stop button.

import { all, byId, chosen, html, lamp, whenChanged } from "./dom.js";
import { cancelAll, holdable } from "./hold.js";
import { latest, on, send } from "./socket.js";

export const nameOf = (position) => latest.tracks?.tracks[position - 1]?.name ?? "";
export const titleOf = (position) => (nameOf(position) ? `${position}, ${nameOf(position)}` : String(position));

export function goTo(position) {
  send("goto", { position, end: chosen("end"), way: chosen("way") });
}

export function onSubmit(form, act) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    act();
  });
}

// A button or a track that is down at a stop would still click as it comes up, and start its move.
let cancelled = [];

function stop() {
  send("stop");
  cancelAll();
  cancelled = [...all("button:active:not(#stop), .track:active")];
}

function dropCancelledClick(event) {
  if (cancelled.some((element) => element.contains(event.target))) {
    event.preventDefault();
    event.stopPropagation();
  }
  cancelled = [];
}

function listTracks({ count, tracks }) {
  const select = byId("goto-track");
  const before = select.value;
  const options = tracks.filter((track) => track.isInUse);
  select.replaceChildren(...options.map(({ position }) => html("option", { value: position }, titleOf(position))));
  if (options.some(({ position }) => String(position) === before)) select.value = before;
  byId("true-position").max = count;
}

export function startOperating() {
  // Already as the pointer goes down: a hurried finger slides off, which makes no click.
  byId("stop").addEventListener("pointerdown", stop);
  byId("stop").addEventListener("click", stop);
  addEventListener("keydown", (event) => event.key === "Escape" && !event.repeat && stop(), { capture: true });
  addEventListener("click", dropCancelledClick, { capture: true });
  addEventListener("pointerdown", () => (cancelled = []), { capture: true });

  onSubmit(byId("goto"), () => byId("goto-track").value && goTo(Number(byId("goto-track").value)));
  onSubmit(byId("set-position"), () => send("set_position", { position: byId("true-position").valueAsNumber }));
  for (const button of all("[data-move]")) {
    button.addEventListener("click", () => send(button.dataset.move, { way: button.dataset.way }));
  }
  for (const button of all("[data-call]")) {
    const tell = (isOn) => () => send("switch", { name: button.dataset.call, is_on: isOn });
    holdable(button, tell(true), tell(false));
  }
  const switches = all("[data-switch]");
  for (const button of switches) {
    const flip = () => send("switch", { name: button.dataset.switch, is_on: button.ariaPressed !== "true" });
    button.addEventListener("click", flip);
  }
  const show = whenChanged((states, feedback) => {
    for (const button of switches) button.ariaPressed = states[button.dataset.switch];
    byId("feedback").replaceChildren(...Object.entries(feedback).map(([name, isOn]) => lamp(name, isOn)));
  });
  on("state", ({ pit }) => pit && show(pit.switches, pit.feedback));
  on("tracks", listTracks);
}
