// What the table is doing, and what is wrong, in words.

import { all, byId, html, setAttribute, setText, whenChanged } from "./dom.js";
import { nameOf } from "./operate.js";
import { announce, latest, on } from "./socket.js";
import { openTab } from "./tabs.js";

const NO_SERVER = {
  title: "The console's server does not answer",
  remedy: "Start dsd console again; this page then reconnects by itself. Until then, Stop cannot reach the table.",
};

function correctPosition() {
  openTab("motor");
  byId("true-position").focus();
}

// A board reports a warning until it is switched off. Once dismissed, it returns only after it has ended.
let dismissed = [];

function dismiss(title) {
  dismissed.push(title);
  showState(latest.state);
}

const showAlerts = whenChanged((errors) => {
  const alerts = errors.map(({ title, remedy, needsPosition, isWarning }) =>
    html(
      "div",
      { class: isWarning ? "alert warning" : "alert" },
      html("strong", {}, title),
      html("p", {}, remedy),
      needsPosition && html("button", { class: "small", click: correctPosition }, "Correct the position"),
      isWarning && html("button", { class: "small", click: () => dismiss(title) }, "Dismiss"),
    ),
  );
  byId("alerts").replaceChildren(...alerts);
  // On an upright tablet they may have scrolled out of sight.
  if (errors.length && byId("alerts").getBoundingClientRect().top < 0) {
    announce({ type: "notice", isBad: true, text: `${errors[0].title}\n${errors[0].remedy}` });
  }
});

const showLink = whenChanged((text, isUp) => {
  setText(byId("link"), text);
  byId("link").className = isUp ? "pill on" : "pill lost";
  document.body.classList.toggle("offline", !isUp);
  for (const control of all("[data-needs-pit]")) setAttribute(control, "aria-disabled", !isUp && "true");
});

function activity(pit) {
  if (!pit) return "";
  if (pit.isStopping) return pit.isTurning ? "Stopping at the next position" : "Stopping";
  if (pit.isDriven) return `Direct drive, ${pit.way}`;
  if (pit.canHome && pit.target) return pit.isTurning ? "Looking for the Hall magnet" : "Getting ready to turn";
  if (pit.isTurning && pit.position === pit.target) return "Centring on the track";
  if (pit.isTurning) return `Turning ${pit.way}`;
  if (pit.isActive && !pit.target && !pit.isEndless) return "Stopping";
  if (pit.isActive) return pit.position === pit.target ? "Finishing the move" : "Getting ready to turn";
  if (!pit.isKnown) return "Position unknown";
  if (pit.isAligned) return "At rest, aligned";
  return pit.isAdrift ? "At rest, not aligned" : "At rest, alignment unknown";
}

function showPlace(id, position, otherwise) {
  setText(byId(id), position || otherwise);
  byId(id).classList.toggle("empty", !position);
  setText(byId(`${id}-name`), nameOf(position));
}

function showJob(job) {
  byId("job").hidden = !job;
  setText(byId("job-text"), job?.text ?? "");
  setAttribute(byId("job-progress"), "value", job?.share);
}

function showState({ link, pit, job }) {
  showLink(pit ? link.name : link.problem ? "No pit" : "Connecting …", Boolean(pit));
  const errors = pit?.errors ?? (link.problem ? [link.problem] : []);
  dismissed = dismissed.filter((title) => errors.some((error) => error.title === title));
  showAlerts(errors.filter(({ title }) => !dismissed.includes(title)));
  showPlace("position", pit?.isKnown && pit.position, pit ? "?" : "–");
  byId("position").classList.toggle("unaligned", Boolean(pit?.isKnown && !pit.isAligned));
  showPlace("target", pit?.isActive && pit.target, pit?.isEndless ? "∞" : "–");
  setText(byId("activity"), activity(pit));
  showJob(job);
}

export function startStatus() {
  on("state", showState);
  on("tracks", () => latest.state && showState(latest.state));
  on("offline", () => {
    showLink("No server", false);
    showAlerts([NO_SERVER]);
    setText(byId("activity"), "");
    showPlace("position", null, "–");
    byId("position").classList.remove("unaligned");
    showJob(null);
  });
}
