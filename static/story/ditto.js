// @ts-check
// Shows in grey what an empty cell continues from the row above, as `rows_in` reads it.

import { fold } from "../editor/folding.js";
import { rows } from "./cells.js";

const [EFFECT, CAUSE, SEVERITY] = [3, 4, 6];

export function showDitto() {
  /** @type {string[]} */
  let above = [];
  for (const row of rows()) {
    const texts = row.map((cell) => cell.value.trim());
    for (let at = 0; at <= CAUSE; at++) {
      if (texts.slice(at, CAUSE + 1).some(Boolean)) texts[at] ||= above[at] ?? "";
      if (fold(texts[at]) !== fold(above[at] ?? "")) break;
      if (at === EFFECT && texts[CAUSE]) texts[SEVERITY] ||= above[SEVERITY] ?? "";
    }
    for (const [at, cell] of row.entries()) cell.placeholder = cell.value ? "" : texts[at];
    if (texts.slice(0, CAUSE + 1).some(Boolean)) above = texts;
  }
}
