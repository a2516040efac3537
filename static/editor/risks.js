// @ts-check
// Each RPN with its band is a fragment that the server draws. It is kept here by its node, also
// while its row is filtered out.

import { onHtmx } from "../requests.js";
import { byId, findAll } from "../templates.js";

const PREFIX = "rpn-";

const { content } = /** @type {HTMLTemplateElement} */ (byId("risks"));
const holders = new Map(findAll(content, "[hx-swap-oob]").map((holder) => [holder.id, holder]));
for (const holder of holders.values()) holder.removeAttribute("hx-swap-oob");

/** @param {string} id */
function holderWith(id) {
  const holder = holders.get(id) ?? Object.assign(document.createElement("div"), { id });
  holders.set(id, holder);
  return holder;
}

/**
 * The whole cell takes the band's colour. The content security policy forbids style attributes.
 * @param {HTMLElement} holder
 */
function paint(holder) {
  const { band, color } = holder.querySelector("b")?.dataset ?? {};
  const cell = holder.parentElement;
  if (
    !cell ||
    (cell.dataset.band === band && cell.style.getPropertyValue("--band") === (color ?? ""))
  )
    return;
  if (band) cell.dataset.band = band;
  else delete cell.dataset.band;
  cell.style.setProperty("--band", color ?? "");
}

/**
 * @param {HTMLElement} cell
 * @param {string} nodeId
 */
export function showRisk(cell, nodeId) {
  const holder = holderWith(PREFIX + nodeId);
  if (holder.parentElement !== cell) cell.prepend(holder);
  paint(holder);
}

/** A whole sheet comes with fragments only for the rows that have an RPN. */
export function forgetRisks() {
  for (const holder of holders.values()) holder.replaceChildren();
}

onHtmx(document, "oobAfterSwap", ({ target }) => holders.has(target.id) && paint(target));
onHtmx(document, "oobErrorNoTarget", ({ content: { id, childNodes } }) => {
  if (id.startsWith(PREFIX)) holderWith(id).replaceChildren(...childNodes);
});
