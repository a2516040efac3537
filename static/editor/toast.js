// A short message at the foot of the page, with one thing that can be done about it.

import { button, element, iconButton } from "./dom.js";
import { gettext } from "./setup.js";

const region = document.getElementById("toasts");
let offer = null;

export function hideToast() {
  offer = null;
  region.replaceChildren();
}

/** It stays until it is closed or replaced: nobody should have to hurry to undo. */
export function showToast(message, label, action) {
  offer = action;
  const act = action && button(label, acceptOffer, { class: "link" });
  const close = iconButton("close", gettext("Close"), hideToast);
  region.replaceChildren(element("div", { class: "toast" }, element("span", {}, message), act, close));
}

/** Returns whether anything was on offer. */
export function acceptOffer() {
  const action = offer;
  hideToast();
  action?.();
  return Boolean(action);
}
