// Building and updating elements. Strings only ever become text nodes or attribute values.

export const byId = (id) => document.getElementById(id);
export const all = (selector) => [...document.querySelectorAll(selector)];
export const chosen = (name) => document.querySelector(`input[name="${name}"]:checked`).value;
export const range = (count, first = 0) => Array.from({ length: count }, (_, index) => first + index);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else setAttribute(element, name, value);
  }
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

/** An attribute whose value is a function is a listener for the event of that name. */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export const icon = (name) => svg("svg", { class: "icon" }, svg("use", { href: `#i-${name}` }));

// These two leave alone what is right already, so that screen readers do not repeat it.

export function setText(element, text) {
  if (element.textContent !== String(text)) element.textContent = text;
}

export function setAttribute(element, name, value) {
  if (value === null || value === undefined || value === false) element.removeAttribute(name);
  else if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
}

/** Wraps `draw`, so that it runs only when its arguments differ from the last call's. */
export function whenChanged(draw) {
  let last;
  return (...values) => {
    const now = JSON.stringify(values);
    if (now === last) return;
    last = now;
    draw(...values);
  };
}

export function lamp(name, isOn) {
  return html("li", { class: isOn && "on" }, name, html("span", { class: "unseen" }, isOn ? " on" : " off"));
}
