// @ts-check
// The coach's marks. They come with the checklist, which lists each with its question. Here each
// is put on its cell, and its question is shown while that cell has the focus.

import { onHtmx } from "../requests.js";
import { byId, findAll, fromTemplate } from "../templates.js";
import { goToAnyValue, isOnlyInPanel } from "./anchors.js";
import { placeNear } from "./dom.js";
import { openPane, showPane } from "./drawer.js";
import { typedIn } from "./fields.js";
import { on, phone } from "./setup.js";
import { lineOf } from "./table.js";
import { above, isDeleted, tree } from "./tree.js";

/** @typedef {{ item: HTMLElement, key: string, node: any, field: string, value: unknown }} Mark */

const HEADING = 24; // of a card's cell

const [checklist, note, next] = ["checklist", "coach-note", "next-mark"].map(byId);

/** @type {Mark[]} */
let marks = [];
let visited = -1;

/** A mark goes as soon as its text changes. The next checklist says whether it comes back. */
const standing = () =>
  marks.filter(
    ({ node, field, value }) => !node || (node.values[field] === value && !isDeleted(node)),
  );

function paint() {
  for (const marked of findAll(document, "[data-mark]")) delete marked.dataset.mark;
  const byKey = new Map(standing().map((mark) => [mark.key, mark]));
  for (const field of findAll(document, "[data-key]")) {
    const isMarked = byKey.has(field.dataset.key ?? "") && field !== typedIn.input;
    if (isMarked) field.dataset.mark = "";
  }
  // A text that only the row's panel shows marks the panel's button.
  for (const { node, field } of byKey.values()) {
    const isInPanel = node && isOnlyInPanel(node, field);
    /** @type {any[]} */
    const cells = (isInPanel && lineOf(above(node, "cause") ?? node)?.cells) || [];
    cells.find(({ column }) => column.name === "details")?.td.setAttribute("data-mark", "");
  }
}

function place() {
  const field = document.activeElement;
  if (note.hidden || !field) return;
  const { top, bottom, left, right } = field.getBoundingClientRect();
  // A rating's scale opens to its right, or on a phone under it.
  if (!field.closest(".rating")) placeNear(note, { top, bottom, left });
  else if (phone.matches) placeNear(note, { top: top - HEADING, bottom: innerHeight, left });
  else
    placeNear(note, {
      top,
      bottom,
      left: field.closest('[class*="at-new-"]') ? left : right - note.offsetWidth,
    });
}

function hideNote() {
  note.hidden = true;
  for (const field of findAll(document, '[aria-details="coach-note"]'))
    field.removeAttribute("aria-details");
}

function showNote() {
  const field = /** @type {HTMLElement} */ (document.activeElement);
  const here = standing().filter(({ key }) => key === field.dataset.key);
  if (!here.length) return hideNote();
  note.replaceChildren(
    ...here.map(({ item }) => {
      const copy = /** @type {HTMLElement} */ (item.querySelector(".remark")?.cloneNode(true));
      copy.querySelector("button")?.addEventListener("click", () => {
        hideNote();
        item.querySelector("button")?.click();
      });
      return copy;
    }),
  );
  const close = fromTemplate("close-note"); // a phone has no Escape
  close.addEventListener("click", hideNote);
  note.prepend(close);
  note.hidden = false;
  field.setAttribute("aria-details", note.id);
  place();
}

function read() {
  marks = findAll(checklist, "[data-rule][data-field]").map((item) => {
    const { node: id, field = "" } = item.dataset;
    const node = field ? tree.nodes.get(id) : undefined;
    return { item, key: `${id}:${field}`, node, field, value: node?.values[field] };
  });
  next.hidden = !marks.length;
  paint();
  if (!typedIn.input) showNote();
}

next.addEventListener("click", () => {
  const open = standing();
  visited = (visited + 1) % open.length;
  const mark = open[visited];
  if (mark?.node) return goToAnyValue(mark.node.id, mark.field);
  if (openPane() !== "checklist") showPane("checklist");
  mark?.item.querySelector("a")?.focus();
});

note.addEventListener("mousedown", (event) => event.preventDefault());
document.addEventListener("focusin", showNote);
document.addEventListener("focusout", () => {
  hideNote();
  setTimeout(paint);
});
document.addEventListener("keydown", ({ key }) => key === "Escape" && hideNote());
document.addEventListener("scroll", place, true);
onHtmx(checklist, "afterSettle", read);
on("typed", place);
for (const name of ["drawn", "values", "pane"])
  on(name, () => marks.length && queueMicrotask(paint));
