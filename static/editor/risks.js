// @ts-check
// Each RPN with its band is a fragment that the server draws. A save brings those that changed.
// A row that comes into view copies its own from the page's list of all possible RPNs.

import { onHtmx, request } from "../requests.js";
import { byId, findAll } from "../templates.js";
import { emit } from "./setup.js";
import { tree } from "./tree.js";

const RETRY_MS = 5000;

/** @type {WeakMap<Element, import("./grid.js").SheetNode>} */
const nodes = new WeakMap();

/**
 * The whole cell takes the band's colour. The content security policy forbids style attributes.
 * @param {HTMLElement} holder
 */
function paint(holder) {
  const { band, color } = holder.querySelector("b")?.dataset ?? {};
  const cell = /** @type {HTMLElement} */ (holder.parentElement);
  if (band) cell.dataset.band = band;
  else delete cell.dataset.band;
  cell.style.setProperty("--band", color ?? "");
}

/** @param {HTMLElement} holder */
function fill(holder) {
  const fragment = document.getElementById(`risk-${nodes.get(holder).results.rpn}`);
  holder.replaceChildren(...(fragment?.cloneNode(true).childNodes ?? []));
  paint(holder);
}

/**
 * @param {HTMLElement} cell
 * @param {import("./grid.js").SheetNode} node
 */
export function showRisk(cell, node) {
  if (cell.firstElementChild) return;
  const holder = Object.assign(document.createElement("div"), { id: `rpn-${node.id}` });
  nodes.set(cell.appendChild(holder), node);
  fill(holder);
}

const fillAll = () => findAll(byId("rows"), ".result > div").forEach(fill);

/** A long sheet opens with the results of its first rows only. */
export async function loadResults() {
  const { result } = await request(byId("results"), {});
  if (!result) return void setTimeout(loadResults, RETRY_MS);
  for (const [id, results] of Object.entries(result.results)) {
    const node = tree.nodes.get(id);
    // Those that an edit has brought meanwhile are no older.
    if (node && !("rpn" in node.results || "ppa" in node.results)) node.results = results;
  }
  fillAll();
  emit("all-results", Object.keys(result.results));
}

onHtmx(document, "oobAfterSwap", ({ target }) => {
  if (nodes.has(target)) paint(target);
  else if (target.id === "pickers") fillAll(); // they come with a whole sheet
});
