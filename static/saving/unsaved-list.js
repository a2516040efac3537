// @ts-check
// The dialog that lists what is not saved, by page.

import { byId, findAll, fromTemplate, slot } from "../templates.js";
import { cellOf, remove } from "./drafts.js";
import { otherDrafts } from "./left-overs.js";
import { announce, onChange, drafts as own } from "./outbox.js";

/** @typedef {import("./drafts.js").Draft} Draft */

const QUOTES = 6;

const dialog = /** @type {HTMLDialogElement} */ (byId("unsaved"));
/** @type {() => Draft[]} */
let listed = () => [];
let purpose = "";
let drawn = "";

export const everyDraft = () => [...own, ...otherDrafts()];

/**
 * The last text of each cell.
 * @param {Draft[]} drafts
 */
function textsIn(drafts) {
  const texts = new Map();
  for (const draft of drafts) {
    for (const { action, id, field, value } of draft.steps ?? []) {
      if (action === "set" && typeof value !== "boolean") texts.set(`${id}:${field}`, value ?? "");
    }
    if (draft.fields) texts.set(cellOf(draft) ?? draft.id, draft.text ?? draft.fields.value ?? "");
  }
  return [...texts.values()].map(String).filter(Boolean);
}

/** @param {Draft[]} drafts all of one page */
function item(drafts) {
  const { page, title } = drafts[drafts.length - 1];
  const texts = textsIn(drafts);
  const refusal = drafts.find((draft) => draft.refusal)?.refusal;
  const discardAll = () => {
    drafts.forEach(remove);
    announce();
  };
  const made = fromTemplate("unsaved-page", {
    ...(title && { link: title }),
    ...(refusal && { reason: refusal.message }),
    more: texts.length > QUOTES && `… +${texts.length - QUOTES}`,
    discard: !drafts.some((draft) => own.includes(draft)) && discardAll,
  });
  slot(made, "link").setAttribute("href", page);
  const quotes = texts.slice(0, QUOTES).map((text) => fromTemplate("unsaved-text", { text }));
  slot(made, "texts").append(...quotes);
  return made;
}

function draw() {
  const drafts = listed();
  const state = JSON.stringify([purpose, drafts]);
  if (state === drawn) return;
  drawn = state;
  const pages = [...new Set(drafts.map(({ page }) => page))];
  const items = pages.map((page) => item(drafts.filter((draft) => draft.page === page)));
  slot(dialog, "pages").replaceChildren(...items);
  const shown = drafts.length ? ["unsaved", purpose] : ["saved", purpose !== "look" && "go-on"];
  for (const part of findAll(dialog, "[data-when]")) {
    part.hidden = !shown.includes(part.dataset.when ?? "");
  }
}

/**
 * Resolves to the value of the button that closed it.
 * @param {() => Draft[]} drafts
 * @param {"look" | "action" | "blocked" | "logout"} why which decides the buttons
 * @returns {Promise<string>}
 */
export function showUnsaved(drafts, why) {
  [listed, purpose] = [drafts, why];
  draw();
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true });
  });
}

onChange(() => dialog.open && draw());
