// @ts-check
// The cells of a story's sheet. There is always an empty row at its end.

import { cellOf } from "../saving/drafts.js";
import { stored } from "../saving/inputs.js";
import { drafts } from "../saving/outbox.js";
import { byId, findAll, fromTemplate } from "../templates.js";

export const body = byId("rows");

/** @param {ParentNode} root */
export const cellsIn = (root) => /** @type {HTMLInputElement[]} */ (findAll(root, "[data-save]"));

export const rows = () => [...body.children].map(cellsIn);

/**
 * @param {EventTarget | null} target
 * @returns {HTMLInputElement | null}
 */
export const cellAt = (target) =>
  /** @type {Element} */ (target).closest("#rows td")?.querySelector("[data-save]") ?? null;

/** @param {HTMLInputElement | null} cell */
export const takesPhrase = (cell) => cell?.tagName === "TEXTAREA";

/**
 * @param {HTMLInputElement} cell
 * @param {string} text
 */
export function fill(cell, text) {
  cell.value = text;
  cell.dispatchEvent(new Event("input", { bubbles: true }));
}

export function addRows() {
  const typed = cellsIn(body).filter((cell) => cell.value);
  const names = [
    ...Object.keys(stored.values),
    ...drafts.map(cellOf),
    ...typed.map((cell) => cell.dataset.save),
  ];
  const last = Math.max(0, ...names.map((name) => Number(name?.split(":")[1] ?? 0)));
  while (body.children.length < Math.min(last + 1, Number(body.dataset.max))) {
    const [row, number] = [fromTemplate("new-row"), String(body.children.length + 1)];
    row.children[0].textContent = number;
    for (const cell of cellsIn(row)) {
      for (const name of ["id", "data-save", "aria-label"]) {
        cell.setAttribute(name, cell.getAttribute(name)?.replace("#", number) ?? "");
      }
    }
    body.append(row);
  }
}

/**
 * Enter and the arrows move as in the editor. In a text, an arrow first moves the caret.
 * @param {KeyboardEvent} event
 */
function onKey(event) {
  const [cell, { key }] = [cellAt(event.target), event];
  if (!cell || event.defaultPrevented || event.isComposing || event.altKey) return;
  const isBack = key === "Enter" ? event.shiftKey : /Up|Left/.test(key);
  const isAtEdge = isBack ? cell.selectionStart === 0 : cell.selectionEnd === cell.value.length;
  const isVertical = /^(Enter|ArrowUp|ArrowDown)$/.test(key);
  const leaves = isAtEdge || (isVertical && !takesPhrase(cell));
  if (key !== "Enter" && !(key.startsWith("Arrow") && leaves && !event.shiftKey)) return;
  event.preventDefault();
  const [all, step] = [rows(), isBack ? -1 : 1];
  const line = all.findIndex((row) => row.includes(cell));
  const column = all[line].indexOf(cell);
  (isVertical ? all[line + step]?.[column] : all[line][column + step])?.focus();
}

body.addEventListener("keydown", onKey);
// A phrase or a number is replaced whole.
body.addEventListener("focusin", ({ target }) => cellAt(target)?.select());
body.addEventListener("click", ({ target }) => {
  if (!takesPhrase(cellAt(target))) cellAt(target)?.select();
});
