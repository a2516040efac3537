// A short message at the foot of the page, with one thing that can be done about it.

import { fromTemplate } from "../templates.js";

const region = document.getElementById("toasts");

let offeredUndo = null;

/** After a later edit, this undo would take back the wrong one, and its message is old. */
export function withdrawUndo(undo) {
  if (offeredUndo === undo) hideToast();
}

export function hideToast() {
  region.replaceChildren();
}

/** It stays until it is closed or replaced: nobody should have to hurry to undo. */
export function showToast(message, undo, other) {
  const accept = (action) => action && (() => {
    hideToast();
    action();
  });
  offeredUndo = undo;
  const slots = { message, undo: accept(undo), otherLabel: other?.label, other: accept(other?.action), close: hideToast };
  region.replaceChildren(fromTemplate("toast", slots));
}

// Its buttons act on the cursor's cell, which must keep the focus.
region.addEventListener("mousedown", (event) => event.target.closest("button") && event.preventDefault());
