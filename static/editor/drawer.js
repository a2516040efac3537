// The side panel. It shows one of its panes at a time.

import { closePicker } from "./picker.js";
import { emit, on } from "./setup.js";

export const drawer = document.getElementById("drawer");

const panes = [...drawer.querySelectorAll("[data-pane]")];
let cameFrom = null;

export function openPane() {
  return drawer.hidden ? null : panes.find((pane) => !pane.hidden).dataset.pane;
}

export function showPane(name) {
  if (!drawer.contains(document.activeElement)) cameFrom = document.activeElement;
  for (const pane of panes) pane.hidden = pane.dataset.pane !== name;
  drawer.hidden = !name;
  emit("pane", name);
}

export function closeDrawer() {
  const hadFocus = drawer.contains(document.activeElement);
  showPane(null);
  if (hadFocus) cameFrom?.focus();
}

drawer.querySelector("[data-close]").addEventListener("click", closeDrawer);
on("escape", () => closePicker() || (drawer.contains(document.activeElement) && closeDrawer()));
