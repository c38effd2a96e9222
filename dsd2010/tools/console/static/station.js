// A command station's keyboard: sixteen addresses, each with a red and a green key.

import { all, byId, chosen, html, range, setText, whenChanged } from "./dom.js";
import { latest, on, send } from "./socket.js";

const KEYS = 16;

const drawKeys = whenChanged((first, meanings) => {
  const keys = range(KEYS, first).map((address) => {
    const { title = "", ...words } = meanings[address] ?? {};
    const pair = ["red", "green"].map((colour) => {
      const click = () => send("key", { protocol: chosen("protocol"), address, colour });
      const label = [`${address} ${colour}`, words[colour] && `${title} ${words[colour]}`.trim()].filter(Boolean).join(": ");
      return html("button", { class: colour, "aria-label": label, click }, words[colour] ?? colour);
    });
    return html("div", {}, html("span", {}, `${address} ${title}`), pair);
  });
  byId("keyboard").replaceChildren(...keys);
});

function draw() {
  const field = byId("first-key");
  const protocol = chosen("protocol");
  if (field.checkValidity()) drawKeys(field.valueAsNumber, latest.keys?.[protocol] ?? {});
  const isHeard = latest.keys?.heard.includes(protocol) ?? true;
  setText(byId("station-note"), isHeard ? "" : "The pit does not listen to this protocol. Change DIP 2.");
}

export function startStation() {
  let followsBase = true;
  byId("first-key").addEventListener("input", () => (followsBase = false));
  for (const input of [byId("first-key"), ...all('[name="protocol"]')]) input.addEventListener("input", draw);
  on("keys", (keys) => {
    const addresses = Object.keys(keys[chosen("protocol")]).map(Number);
    if (followsBase && addresses.length) byId("first-key").value = Math.min(...addresses);
    draw();
  });
  draw();
}
