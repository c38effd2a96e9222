// A button that acts while it is held, by pointer or key. Whatever could hide the release cancels the press.

const isPressKey = (event) => event.key === " " || event.key === "Enter";
const cancels = [];

export function cancelAll() {
  for (const cancel of cancels) cancel();
}

/** A button whose release starts something needs an `onCancel` that does not. */
export function holdable(button, onPress, onRelease, onCancel = onRelease) {
  let isHeld = false;
  const press = () => {
    if (isHeld || button.ariaDisabled === "true") return;
    isHeld = true;
    button.classList.add("held");
    onPress();
  };
  const endWith = (onEnd) => () => {
    if (!isHeld) return;
    isHeld = false;
    button.classList.remove("held");
    onEnd();
  };
  const [release, cancel] = [endWith(onRelease), endWith(onCancel)];
  cancels.push(cancel);
  button.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    button.focus(); // first, as the button that loses the focus is cancelled
    button.setPointerCapture(event.pointerId);
    press();
  });
  button.addEventListener("keydown", (event) => {
    if (!isPressKey(event)) return;
    event.preventDefault();
    if (!event.repeat) press(); // a key that is still down after Stop must not start again
  });
  button.addEventListener("keyup", (event) => isPressKey(event) && release());
  button.addEventListener("contextmenu", (event) => event.preventDefault()); // a long touch opens it
  button.addEventListener("pointerup", release);
  for (const type of ["pointercancel", "lostpointercapture", "blur"]) button.addEventListener(type, cancel);
  return button;
}

for (const type of ["blur", "pagehide"]) addEventListener(type, cancelAll);
for (const type of ["visibilitychange", "freeze"]) document.addEventListener(type, cancelAll);
