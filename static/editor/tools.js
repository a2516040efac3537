// The small buttons on the cell under the pointer or the caret, and the menu behind one of them.

import { fromTemplate, slot } from "../templates.js";
import * as actions from "./actions.js";
import { placeNear } from "./dom.js";
import { placeUnder } from "./dragging.js";
import { focusField, isRating, typedIn } from "./fields.js";
import { hasField } from "./grid.js";
import { rowOf, subjectOf } from "./keys.js";
import { dragBranch, giveOwnEffect, offerParents, offerSwaps } from "./mending.js";
import { deleteRows } from "./range-edits.js";
import { cellOf, hasRange, selectRow } from "./selection.js";
import { emit, on, phone, setup } from "./setup.js";
import { body, goTo } from "./table.js";
import { above, children, tree } from "./tree.js";
import { commit } from "./typing.js";
import { ADD, DELETE } from "./words.js";

const frame = document.getElementById("sheet");
const bar = document.getElementById("cell-tools");
const menu = document.body.appendChild(document.getElementById("cell-menu"));
let barInput = null;
let menuInput = null;

const focusedInput = () => (body.contains(document.activeElement) ? document.activeElement : null);

const hasSuggestions = ({ level }) => setup.offersLibrary && (level === "part" || level === "function");

function run(input, action) {
  closeMenu();
  if (document.activeElement !== input) focusField(input); // which keeps a range that starts there
  commit();
  action();
}

function showBar(input) {
  const usable = input?.field && !input.closest(".spare") && !(phone.matches && isRating(input.field));
  bar.hidden = !usable;
  if (!usable) return;
  if (input !== barInput) {
    const { node } = (barInput = input);
    const child = actions.childLevel(node.level);
    const adds = setup.editable && !isRating(input.field);
    const tools = {
      sibling: adds && (() => run(input, () => actions.addSibling(node))),
      child: adds && child && (() => run(input, () => actions.addChild(node))),
      suggest: hasSuggestions(node) && (() => run(input, () => emit("suggest", rowOf(input).function))),
      more: () => run(input, () => openMenu({ input })),
      ...(!adds && { grip: null }),
    };
    bar.replaceChildren(...fromTemplate("cell-buttons", tools).children);
    slot(bar, "grip")?.addEventListener("pointerdown", ({ button }) => button || node.ghost || dragBranch(node));
    for (const [name, level] of Object.entries({ sibling: node.level, child })) {
      const tool = slot(bar, name);
      if (tool) tool.title = tool.ariaLabel = `${ADD[level]} (${tool.dataset.keys})`;
    }
  }
  const td = input.closest("td");
  const last = input.nextElementSibling?.matches(".note") ? input.nextElementSibling : input;
  const [text, cell, origin] = [last, td, frame].map((one) => one.getBoundingClientRect());
  // On the border where a new row would go, unless the cell is so tall that this is far away.
  bar.style.top = `${Math.min(text.bottom + 80, cell.bottom - 12) - origin.top}px`;
  bar.style.left = `${cell.right - origin.left - bar.offsetWidth - 3}px`;
}

function itemsFor(input) {
  const node = subjectOf(input);
  const row = rowOf(input);
  const child = actions.childLevel(node.level);
  const round = node.level === "measure" && above(node, "round");
  const mover = (direction) => actions.destination(node, direction) && (() => actions.move(node, direction));
  const reading = {
    details: [() => emit("open-row", row.cause)],
    comment: [() => emit("comment-on", row)],
    history: [() => emit("open-history", input)],
    copy: [() => document.execCommand("copy")],
    copyRows: [() => emit("copy-rows", input.node)],
    copyAll: [() => emit("copy-rows", tree.root)],
  };
  if (!setup.editable) return reading;
  const clipboard = { cut: [() => document.execCommand("cut")], copy: reading.copy, paste: [() => emit("paste")] };
  // The other items are about one cell, and it would not be plain which.
  if (hasRange()) return { ...clipboard, deleteRows: [deleteRows] };
  return {
    ...reading,
    ...clipboard,
    sibling: [() => actions.addSibling(node), ADD[node.level]],
    child: child && [() => actions.addChild(node), ADD[child]],
    round: round && [!round.ghost && (() => actions.addSibling(round)), ADD.round],
    up: [mover(-1)],
    down: [mover(1)],
    moveTo: node.level !== "part" && [!node.ghost && (() => offerParents(node))],
    swap: !isRating(input.field) && [offerSwaps],
    ownEffect: node.level === "cause" && children(node.parent, "cause").length > 1 && [() => giveOwnEffect(node)],
    suggest: hasSuggestions(node) && [() => emit("suggest", row.function)],
    duplicate: [!node.ghost && (() => actions.duplicate(node))],
    deleteRound: round && [!round.ghost && (() => actions.deleteWithUndo(round)), DELETE.round],
    delete: [!node.ghost && (() => actions.deleteWithUndo(node)), DELETE[node.level]],
  };
}

function openMenu({ input, at = input.getBoundingClientRect() }) {
  menuInput = input;
  const items = itemsFor(input);
  const offered = [...fromTemplate("menu-items").children].filter((item) => items[item.name]);
  for (const item of offered) {
    const [action, label] = items[item.name];
    Object.assign(item, { disabled: !action, onclick: () => run(input, action) });
    if (label) item.prepend(label);
  }
  menu.replaceChildren(...offered);
  menu.hidden = false;
  placeNear(menu, at);
  // A tall menu fits beside its cell better than above or below it.
  if (menu.scrollHeight > menu.clientHeight) placeNear(menu, { top: innerHeight, bottom: innerHeight }, at.right);
  menu.firstElementChild.focus({ preventScroll: true });
}

function closeMenu() {
  menu.hidden = true;
}

menu.addEventListener("keydown", (event) => {
  const items = [...menu.querySelectorAll("button:enabled")];
  const index = items.indexOf(document.activeElement);
  const next = { ArrowDown: index + 1, ArrowUp: index - 1, Home: 0, End: -1 }[event.key];
  if (next !== undefined) items.at(next % items.length).focus();
  else if (event.key === "Escape" || event.key === "Tab") focusField(menuInput);
  else return;
  event.preventDefault();
});

menu.addEventListener("focusout", ({ relatedTarget }) => {
  if (!menu.contains(relatedTarget)) closeMenu();
});

// A click on these must not take the focus first.
for (const box of [bar, menu]) box.addEventListener("mousedown", (event) => event.preventDefault());

let hovered = null;

function followFocus() {
  hovered = null;
  showBar(focusedInput());
}

body.addEventListener("pointermove", ({ target, pointerType, buttons }) => {
  if (pointerType !== "mouse" || !menu.hidden || buttons) return;
  hovered = target.closest(".field") ?? target.closest("td")?.input;
  if (hovered !== barInput || bar.hidden) showBar(hovered);
});
frame.addEventListener("pointerleave", followFocus);
document.addEventListener("focusin", followFocus);
on("typed", followFocus);
// An answer from the server must not take the buttons away from under the pointer.
on("drawn", () => showBar(hovered?.isConnected ? hovered : focusedInput()));
on("open-menu", openMenu);

// The browser's own menu, with its spelling, stays for a text that is being typed, a finger, and Shift.
body.addEventListener("contextmenu", (event) => {
  const td = event.target.closest("td");
  const isByKey = event.button !== 2 && event.target.field;
  const isNumber = td?.matches(".row");
  if (!(td?.input || isNumber) || td.closest(".spare") || event.pointerType === "touch") return;
  if (!isByKey && (event.shiftKey || typedIn.input === event.target)) return;
  event.preventDefault();
  const { clientX: x, clientY: y } = event;
  const place = isByKey ? null : { line: placeUnder(event)?.line, column: cellOf(td).column };
  const isInRange = td.hasAttribute("data-selected") && hasRange() && focusedInput();
  if (isNumber && !isInRange) selectRow(cellOf(td).line.row);
  else if (place && !isInRange && hasField(place)) goTo(place, (fields) => fields.find((one) => one === event.target));
  const input = focusedInput();
  if (input) run(input, () => openMenu({ input, ...(place && { at: { top: y, bottom: y, left: x, right: x } }) }));
});
body.addEventListener("mousedown", (event) => event.button === 2 && typedIn.input !== event.target && event.preventDefault());
