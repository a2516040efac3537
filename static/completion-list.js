// @ts-check
// A list of texts offered under the focused cell. Only ↓ and then Enter or Tab, or a click, takes one.

import { placeNear } from "./editor/dom.js";
import { byId, fromTemplate } from "./templates.js";

export const [LEAST_TYPED, MOST_OFFERED] = [2, 5];

const list = byId("completions");
/** @type {{ field: HTMLElement, take: (text: string) => void } | null} */
let open = null;
let chosen = -1;

/** @param {number} index -1 for none */
function choose(index) {
  chosen = index;
  for (const [at, option] of [...list.children].entries())
    option.ariaSelected = String(at === index);
  if (index < 0) open?.field.removeAttribute("aria-activedescendant");
  else open?.field.setAttribute("aria-activedescendant", `completion-${index}`);
}

function close() {
  choose(-1);
  list.hidden = true;
}

/** @param {Element} option */
function accept(option) {
  open?.take(option.textContent);
  close();
}

/**
 * @param {HTMLElement} field
 * @param {string[]} texts none to close the list
 * @param {(text: string) => void} take
 */
export function offer(field, texts, take) {
  close();
  if (!texts.length) return;
  open = { field, take };
  const options = texts.map((text, at) =>
    Object.assign(fromTemplate("completion"), { id: `completion-${at}`, textContent: text }),
  );
  list.replaceChildren(...options);
  list.hidden = false;
  field.setAttribute("aria-autocomplete", "list");
  field.setAttribute("aria-controls", list.id);
  placeNear(list, field.getBoundingClientRect());
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { key } = event;
  if (list.hidden || event.isComposing || event.shiftKey) return;
  const isPlain = !event.ctrlKey && !event.metaKey && !event.altKey;
  if (isPlain && key === "ArrowDown") choose(Math.min(chosen + 1, list.children.length - 1));
  else if (chosen >= 0 && key === "ArrowUp") choose(chosen - 1);
  else if (chosen >= 0 && key === "Escape") close();
  else {
    // Enter and Tab then move on, as ever.
    if (chosen >= 0 && (key === "Enter" || key === "Tab")) accept(list.children[chosen]);
    else close();
    return;
  }
  event.preventDefault();
}

document.addEventListener("keydown", onKey, true);
document.addEventListener("focusout", close);
document.addEventListener("wheel", close, { passive: true });
list.addEventListener("mousedown", (event) => {
  event.preventDefault();
  const option = /** @type {Element} */ (event.target).closest('[role="option"]');
  if (option) accept(option);
});
