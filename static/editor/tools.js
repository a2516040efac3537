// The small buttons on the cell under the pointer or the caret, and the menu behind one of them.

import { fromTemplate, slot } from "../templates.js";
import * as actions from "./actions.js";
import { placeNear } from "./dom.js";
import { focusField, isRating } from "./fields.js";
import { subjectOf } from "./keys.js";
import { emit, on, setup } from "./setup.js";
import { body } from "./table.js";
import { above, tree } from "./tree.js";
import { commit } from "./typing.js";
import { ADD, DELETE } from "./words.js";

const frame = document.getElementById("sheet");
const bar = document.getElementById("cell-tools");
const menu = document.body.appendChild(document.getElementById("cell-menu"));
let barInput = null;
let menuInput = null;

const focusedInput = () => (body.contains(document.activeElement) ? document.activeElement : null);

function run(input, action) {
  closeMenu();
  if (document.activeElement !== input) focusField(input);
  commit();
  action();
}

function showBar(input) {
  const usable = input?.field && !input.closest(".spare");
  bar.hidden = !usable;
  if (!usable) return;
  if (input !== barInput) {
    const { node } = (barInput = input);
    const child = actions.childLevel(node.level);
    const adds = setup.editable && !isRating(input.field);
    const tools = {
      sibling: adds && (() => run(input, () => actions.addSibling(node))),
      child: adds && child && (() => run(input, () => actions.addChild(node))),
      more: () => run(input, () => openMenu(input)),
    };
    bar.replaceChildren(...fromTemplate("cell-buttons", tools).children);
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
  const { line } = input.closest("td").cell;
  const child = actions.childLevel(node.level);
  const round = node.level === "measure" && above(node, "round");
  const mover = (direction) => actions.destination(node, direction) && (() => actions.move(node, direction));
  const reading = {
    details: [() => emit("open-row", line.row.cause)],
    comment: [() => emit("comment-on", line.row)],
    history: [() => emit("open-history", input)],
    copy: [() => emit("copy-rows", input.node)],
    copyAll: [() => emit("copy-rows", tree.root)],
  };
  if (!setup.editable) return reading;
  return {
    ...reading,
    sibling: [() => actions.addSibling(node), ADD[node.level]],
    child: child && [() => actions.addChild(node), ADD[child]],
    round: round && [!round.ghost && (() => actions.addSibling(round)), ADD.round],
    up: [mover(-1)],
    down: [mover(1)],
    duplicate: [!node.ghost && (() => actions.duplicate(node))],
    deleteRound: round && [!round.ghost && (() => actions.deleteWithUndo(round)), DELETE.round],
    delete: [!node.ghost && (() => actions.deleteWithUndo(node)), DELETE[node.level]],
  };
}

function openMenu(input) {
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
  placeNear(menu, input.getBoundingClientRect());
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

body.addEventListener("pointermove", ({ target, pointerType }) => {
  if (pointerType !== "mouse" || !menu.hidden) return;
  hovered = target.closest(".field") ?? target.closest("td")?.input;
  if (hovered !== barInput || bar.hidden) showBar(hovered);
});
frame.addEventListener("pointerleave", followFocus);
document.addEventListener("focusin", followFocus);
on("typed", followFocus);
// An answer from the server must not take the buttons away from under the pointer.
on("drawn", () => showBar(hovered?.isConnected ? hovered : focusedInput()));
on("open-menu", openMenu);
