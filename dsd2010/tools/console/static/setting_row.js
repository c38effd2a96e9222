// A setting with its name, range, default and unit, and the value that the user has not yet written.

import { html, icon, setAttribute, setText } from "./dom.js";
import { editorFor, inUnits } from "./fields.js";

export class SettingRow {
  stored; // what the board holds; undefined until it has been read
  isChanged = false;

  constructor(setting, onEdit) {
    const id = `setting-${setting.name}`;
    this.setting = setting;
    this.onEdit = onEdit;
    this.editor = editorFor(setting, id);
    this.usual = setting.kind === "positions" ? setting.defaultText : setting.default;
    this.units = html("span", { class: "units" });
    this.problem = html("span", { class: "problem" });
    this.reset = html(
      "button",
      { class: "quiet", type: "button", title: "Back to the default", "aria-label": `Default for ${setting.title}`, click: () => this.#proposeDefault() },
      icon("turn-left"),
    );
    const limits = setting.low !== null && !setting.is_read_only && `${setting.low} to ${setting.high}`;
    const facts = [limits, setting.is_read_only ? "read only" : `default ${setting.defaultText}`].filter(Boolean);
    // For the cell, a meaning says which number is "on"; here that is a switch.
    const meaning = setting.kind === "switch" ? setting.meaning.replace(/^1:/, "on:").replace(/^0:/, "off:") : setting.meaning;
    const about = html(
      "p",
      { id: `${id}-about`, class: "hint" },
      html("code", {}, setting.name),
      ` · ${facts.join(" · ")}`,
      meaning.toLowerCase() !== setting.title.toLowerCase() && html("span", {}, meaning),
      this.problem,
    );
    this.editor.parts[0].setAttribute("aria-describedby", about.id);
    this.element = html(
      "div",
      { class: "setting", input: () => this.#noteEdit() },
      html("div", {}, html("label", { for: id }, setting.title), about),
      html("div", { class: "value" }, this.units, this.editor.parts, this.reset),
    );
    this.words = `${setting.group} ${this.element.textContent}`.toLowerCase();
    this.#draw();
  }

  get value() {
    return this.isChanged ? this.editor.read() : this.stored;
  }

  follow(stored) {
    if (stored === this.stored) return;
    this.stored = stored;
    if (!this.isChanged || this.editor.read() === stored) this.discard();
  }

  propose(value) {
    this.editor.write(value);
    this.#noteEdit();
  }

  discard() {
    this.isChanged = false;
    this.editor.write(this.stored ?? "");
    this.#draw();
  }

  #proposeDefault() {
    this.editor.parts[0].focus(); // the button is about to go
    this.propose(this.usual);
  }

  #noteEdit() {
    this.isChanged = this.editor.read() !== this.stored;
    this.#draw();
    this.onEdit();
  }

  #draw() {
    const { setting, value } = this;
    const isLocked = this.stored === undefined || setting.is_read_only;
    const isBad = this.isChanged && value === undefined;
    for (const part of this.editor.parts) part.disabled = isLocked;
    setAttribute(this.editor.parts[0], "aria-invalid", isBad && "true");
    setText(this.problem, isBad ? `It takes ${setting.allowed}.` : "");
    setText(this.units, inUnits(setting, value));
    this.element.classList.toggle("changed", this.isChanged);
    this.reset.classList.toggle("idle", isLocked || value === this.usual);
  }
}
