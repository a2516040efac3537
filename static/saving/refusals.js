// @ts-check
// Shows the inputs' drafts that the server refused, until their author decides.

import { byId, fromTemplate } from "../templates.js";
import { cellOf } from "./drafts.js";
import { decide, inputNamed, inWords, storedValue } from "./inputs.js";
import { drafts, onChange } from "./outbox.js";

const board = byId("refusals");
let drawn = "";

/**
 * Their text, and then the lines of mine that it lacks.
 * @param {string} theirs
 * @param {string} mine
 */
function both(theirs, mine) {
  const known = new Set(theirs.split("\n"));
  return [theirs, ...mine.split("\n").filter((line) => !known.has(line))].join("\n").trim();
}

/** @param {import("./drafts.js").Draft} draft */
function notice(draft) {
  const name = cellOf(draft) ?? "";
  const input = inputNamed(name);
  const [mine, theirs] = [draft.fields?.value ?? "", storedValue(name)];
  const { reason, message } = draft.refusal ?? {};
  const isConflict = reason === "conflict" && input !== null;
  const label = input?.getAttribute("aria-label") ?? input?.labels?.[0]?.textContent;
  /** @param {string | null} value */
  const choose = (value) => () => {
    decide(draft, value);
    input?.focus({ preventScroll: true });
  };
  return fromTemplate("refusal", {
    label: label ? `${label.trim()}:` : null,
    message,
    mine: inWords(name, mine),
    theirs: inWords(name, theirs),
    ...(!isConflict && { theirsLine: null }),
    ...(!isConflict && (input || !name) && { mineLine: null }),
    keepMine: isConflict && choose(mine),
    takeTheirs: isConflict && choose(null),
    keepBoth: isConflict && input.type === "textarea" && choose(both(theirs, mine)),
    retry: reason === "refused" && choose(mine),
    discard: !isConflict && choose(null),
  });
}

onChange(() => {
  const refused = drafts.filter((draft) => draft.refusal);
  // Redrawn only when changed, or a click on a button would be lost.
  const state = JSON.stringify(refused.map((draft) => [draft, storedValue(cellOf(draft) ?? "")]));
  if (state !== drawn) board.replaceChildren(...refused.map(notice));
  drawn = state;
});
