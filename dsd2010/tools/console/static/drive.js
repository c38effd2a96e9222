// Direct drive. The server stops the motor as soon as the heartbeats fail.

import { all, byId, setText } from "./dom.js";
import { cancelAll, holdable } from "./hold.js";
import { on, send } from "./socket.js";

const HEARTBEAT_MS = 150;

export function startDrive() {
  const power = byId("power");
  const showPower = () => setText(byId("power-now"), `${power.value} / 127`);
  power.addEventListener("input", showPower);
  showPower();

  for (const button of all("[data-drive]")) {
    let heartbeat;
    const press = () => {
      const values = { way: button.dataset.drive, power: power.valueAsNumber };
      if (send("drive", { ...values, has_load_control: byId("load-control").checked })) {
        heartbeat = setInterval(() => send("hold"), HEARTBEAT_MS);
      }
    };
    const release = () => {
      clearInterval(heartbeat);
      send("release");
    };
    holdable(button, press, release);
  }
  on("offline", cancelAll);
}
