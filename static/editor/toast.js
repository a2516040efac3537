// A short message at the foot of the page, with one thing that can be done about it.

import { fromTemplate } from "../templates.js";

const region = document.getElementById("toasts");

export function hideToast() {
  region.replaceChildren();
}

/** It stays until it is closed or replaced: nobody should have to hurry to undo. */
export function showToast(message, undo) {
  const accept = () => {
    hideToast();
    undo();
  };
  region.replaceChildren(fromTemplate("toast", { message, undo: undo && accept, close: hideToast }));
}
