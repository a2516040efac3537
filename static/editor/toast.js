// A short message at the foot of the page, with one thing that can be done about it.

import { button, element, iconButton } from "./dom.js";
import { gettext } from "./setup.js";

const region = document.getElementById("toasts");

export function hideToast() {
  region.replaceChildren();
}

/** It stays until it is closed or replaced: nobody should have to hurry to undo. */
export function showToast(message, label, action) {
  const accept = () => {
    hideToast();
    action();
  };
  const act = action && button(label, accept, { class: "link" });
  const close = iconButton("close", gettext("Close"), hideToast);
  region.replaceChildren(element("div", { class: "toast" }, element("span", {}, message), act, close));
}

