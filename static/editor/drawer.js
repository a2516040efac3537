// The side panel. It shows one of its panes at a time.

import { closePicker } from "./picker.js";
import { emit, on, phone } from "./setup.js";

export const drawer = document.getElementById("drawer");

const panes = [...drawer.querySelectorAll("[data-pane]")];
let cameFrom = null;
let underneath = null; // the pane that a row's details have covered

export function openPane() {
  return drawer.hidden ? null : panes.find((pane) => !pane.hidden).dataset.pane;
}

export function showPane(name) {
  if (!drawer.contains(document.activeElement)) cameFrom = document.activeElement;
  if (name !== openPane()) {
    underneath = name === "row" && !phone.matches ? openPane() : null;
    drawer.scrollTop = 0;
  }
  for (const pane of panes) pane.hidden = pane.dataset.pane !== name;
  drawer.hidden = !name;
  emit("pane", name);
}

export function closeDrawer() {
  if (drawer.contains(document.activeElement)) cameFrom?.focus();
  showPane(underneath);
}

export function bindPaneButton(button, name) {
  button.addEventListener("click", () => {
    showPane(openPane() === name ? null : name);
    panes.find((pane) => !pane.hidden)?.focus({ preventScroll: true });
  });
  on("pane", (open) => button.setAttribute("aria-expanded", String(open === name)));
}

drawer.querySelector("[data-close]").addEventListener("click", closeDrawer);
on("escape", () => closePicker() || (drawer.contains(document.activeElement) && closeDrawer()));
