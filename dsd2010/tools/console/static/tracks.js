// Which positions have a track, and the tracks' names.

import { byId, html, range, whenChanged } from "./dom.js";
import { latest, on, send } from "./socket.js";

let rows = [];

function row(position, longestName) {
  const use = html("input", {
    type: "checkbox",
    "aria-label": `Position ${position} has a track`,
    change: () => send("use_track", { position, is_in_use: use.checked }),
  });
  const name = html("input", {
    type: "text",
    maxlength: longestName,
    autocomplete: "off",
    "aria-label": `Name of track ${position}`,
    change: () => send("name_track", { position, name: name.value }),
  });
  return { use, name, element: html("div", {}, html("label", { class: "check" }, use, String(position)), name) };
}

const build = whenChanged((count, longestName) => {
  rows = range(count, 1).map((position) => row(position, longestName));
  byId("track-list").replaceChildren(...rows.map(({ element }) => element));
});

/** Only what has changed since `before`, so that nothing that is being typed or written is undone. */
function fill({ tracks }, before) {
  tracks.forEach((track, index) => {
    const { use, name } = rows[index];
    if (track.isInUse !== before?.[index].isInUse) use.checked = track.isInUse;
    if (track.name !== before?.[index].name) name.value = track.name;
    use.disabled = track.isFixed;
  });
}

export function startTracks() {
  let shown = [];
  on("tracks", (message) => {
    build(message.count, message.longestName);
    fill(message, shown.length === message.count ? shown : null);
    shown = message.tracks;
  });
  on("refused", ({ order }) => ["use_track", "name_track"].includes(order) && fill(latest.tracks, null));
  byId("use-all").addEventListener("click", () => send("write_settings", { values: { "pit.TRACKS": "1-48" } }));
  byId("use-named").addEventListener("click", () => {
    const named = shown.filter((track) => track.name && !track.isFixed).map((track) => track.position);
    send("write_settings", { values: { "pit.TRACKS": named } });
  });
  on("tracks", ({ tracks }) => (byId("use-named").disabled = !tracks.some((track) => track.name)));
}
