// Short answers to what the user did. Bad news stays longer.

import { byId, html } from "./dom.js";
import { on } from "./socket.js";

const MOST = 3;

export function startNotices() {
  const list = byId("notices");
  on("notice", ({ text, isBad }) => {
    const close = html("button", { class: "quiet small", "aria-label": "Dismiss", click: () => notice.remove() }, "✕");
    const notice = html("div", { class: isBad ? "notice bad" : "notice" }, html("p", {}, text), close);
    for (const old of [...list.children]) if (old.firstChild.textContent === text) old.remove();
    list.append(notice);
    if (list.children.length > MOST) list.firstChild.remove();
    setTimeout(() => notice.remove(), isBad ? 8000 + 50 * text.length : 4000);
  });
}
