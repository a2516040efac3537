// @ts-check
// Grading by single keys, while the focus is in no text box. Escape leaves a box.

import { onHtmx } from "./requests.js";
import { save, storedValue } from "./saving/inputs.js";
import { add, drafts, send } from "./saving/outbox.js";
import { byId, findAll } from "./templates.js";

const panel = byId("grading");
const rows = findAll(document, '.review-work tr[id^="row-"]');

let row = 0; // none: a remark then goes to the whole hand-in
/** @type {string | null} the digits typed since R */
let typedNumber = null;

/** @param {number} number */
function selectRow(number) {
  row = Math.max(0, Math.min(rows.length, number));
  for (const [at, tr] of rows.entries()) tr.toggleAttribute("aria-current", at + 1 === row);
  rows[row - 1]?.scrollIntoView({ block: "nearest" });
  const target = byId("remark-target");
  target.textContent = row ? `${target.dataset.row} ${row}` : (target.dataset.whole ?? "");
}

/**
 * Give a remark, or take it back. The page changes when the server has answered.
 * @param {string} name
 */
function toggleRemark(name) {
  const expected =
    drafts.findLast(({ fields }) => fields?.name === name)?.fields?.value ?? storedValue(name);
  add({ fields: { name, value: expected ? "" : "true", expected }, text: "" });
  send();
}

/** Each press takes half a point off, and after nothing comes the maximum again. */
function stepCriterion(/** @type {HTMLInputElement | HTMLSelectElement} */ input) {
  if (input instanceof HTMLInputElement) input.checked = !input.checked;
  else {
    const values = [...input.options].map(({ value }) => value).filter(Boolean);
    const at = values.indexOf(input.value || (input.dataset.proposed ?? ""));
    input.value = values[(at + 1) % values.length];
  }
  save(/** @type {HTMLInputElement} */ (input));
}

/** @param {HTMLElement | undefined} button */
function takeQuestion(button) {
  const box = button?.closest("td")?.querySelector("textarea");
  if (!button || !box) return;
  box.value = [box.value.trimEnd(), button.dataset.question].filter(Boolean).join("\n");
  box.dispatchEvent(new Event("input", { bubbles: true }));
  button.remove();
}

/** @type {Record<string, () => void>} by the key's position, so that any layout works */
const KEYS = {
  ArrowDown: () => selectRow(row + 1),
  ArrowUp: () => selectRow(row - 1),
  KeyR: () => {
    typedNumber = "";
    selectRow(0);
  },
  KeyC: () => takeQuestion(findAll(rows[row - 1] ?? document, "[data-question]")[0]),
  KeyT: () => (rows[row - 1]?.querySelector("textarea") ?? byId("feedback")).focus(),
  KeyP: () => /** @type {HTMLInputElement} */ (byId("points")).select(),
  KeyN: () => byId("next").click(),
};

document.addEventListener("keydown", (event) => {
  const target = /** @type {HTMLElement} */ (event.target);
  if (event.ctrlKey || event.metaKey || event.altKey || target.closest("dialog")) return;
  if (event.key === "Escape") return panel.focus({ preventScroll: true });
  const isArrow = event.key.startsWith("Arrow");
  const isInBox = target.matches(
    `textarea, input:not([type="checkbox"])${isArrow ? ", select" : ""}`,
  );
  // No letter belongs in the points.
  if (isInBox && !(target.id === "points" && event.code.startsWith("Key"))) return;
  if (isArrow && !rows.length) return;
  const digit = event.code.match(/^(?:Digit|Numpad)(\d)$/)?.[1];
  const keyed = findAll(panel, "[data-key]").find(
    ({ dataset }) => dataset.key === (digit ?? event.code),
  );
  const isRowNumber = digit && typedNumber !== null;
  typedNumber = isRowNumber ? typedNumber + digit : null;
  if (isRowNumber) selectRow(Number(typedNumber));
  else if (KEYS[event.code]) KEYS[event.code]();
  else if (keyed && digit) stepCriterion(/** @type {HTMLInputElement} */ (keyed));
  else if (keyed) keyed.click();
  else return;
  event.preventDefault();
});

document.addEventListener("click", (event) => {
  const target = /** @type {HTMLElement} */ (event.target);
  const button = target.closest("button");
  const tr = target.closest("tr");
  if (button?.dataset.give) toggleRemark(`give:${button.dataset.give}:${row}`);
  else if (button?.dataset.given) toggleRemark(button.dataset.given);
  else if (button?.dataset.question) takeQuestion(button);
  else if (tr && rows.includes(tr)) selectRow(rows.indexOf(tr) + 1);
});

const shareForm = /** @type {HTMLFormElement} */ (byId("share-remark"));
shareForm.addEventListener("submit", (event) => {
  event.preventDefault();
  add({ fields: { name: `share:${shareForm.worth.value}`, value: shareForm.words.value } });
  send();
  shareForm.reset();
  panel.focus({ preventScroll: true });
});

// A swap takes the focus from the button that was clicked, and the keys must go on working.
onHtmx(
  document,
  "oobAfterSwap",
  () => document.activeElement === document.body && panel.focus({ preventScroll: true }),
);
