// The line to `dsd console`. It comes back by itself; an order given meanwhile is not kept for later.

const RETRY_MS = 700;
const SILENT_MS = 5000;

const listeners = new Map();
let socket = null;
let watchdog;

/** The latest message of each type. */
export const latest = {};

/** Besides the server's types there is "offline". */
export function on(type, listener) {
  listeners.set(type, [...(listeners.get(type) ?? []), listener]);
}

export function announce(message) {
  latest[message.type] = message;
  for (const listener of listeners.get(message.type) ?? []) listener(message);
}

export function send(order, values = {}) {
  const isOpen = socket?.readyState === WebSocket.OPEN;
  if (isOpen) socket.send(JSON.stringify({ order, ...values }));
  else announce({ type: "notice", isBad: true, text: "Not sent: the console's server does not answer." });
  return isOpen;
}

export function connect() {
  socket = new WebSocket(`ws://${location.host}/socket`);
  socket.onclose = giveUp;
  socket.onmessage = (event) => {
    expectMore();
    announce(JSON.parse(event.data));
  };
  expectMore();
}

function expectMore() {
  clearTimeout(watchdog);
  watchdog = setTimeout(giveUp, SILENT_MS);
}

function giveUp() {
  clearTimeout(watchdog);
  socket.onclose = socket.onmessage = null;
  socket.close();
  delete latest.state;
  announce({ type: "offline" });
  setTimeout(connect, RETRY_MS);
}
