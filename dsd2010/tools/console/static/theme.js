// The button that overrules the system's choice of light or dark.

import { byId } from "./dom.js";

export function startTheme() {
  const { dataset } = document.documentElement;
  const systemTheme = () => (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  try {
    if (localStorage.theme) dataset.theme = localStorage.theme;
  } catch {
    // A browser may forbid storage. The choice then lasts as long as the page.
  }
  byId("theme").addEventListener("click", () => {
    dataset.theme = (dataset.theme ?? systemTheme()) === "dark" ? "light" : "dark";
    if (dataset.theme === systemTheme()) localStorage.removeItem("theme");
    else localStorage.theme = dataset.theme;
  });
}
