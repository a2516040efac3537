// The small buttons on the cell under the pointer or the caret, and the menu behind one of them.

import * as actions from "./actions.js";
import { button, element, iconButton, placeNear } from "./dom.js";
import { focusField, isRating } from "./fields.js";
import { subjectOf } from "./keys.js";
import { emit, gettext, on, setup } from "./setup.js";
import { body } from "./table.js";
import { above, tree } from "./tree.js";
import { commit } from "./typing.js";
import { ADD, DELETE } from "./words.js";

const frame = document.getElementById("sheet");
const bar = frame.appendChild(element("div", { class: "cell-tools", hidden: "" }));
const menu = document.body.appendChild(element("div", { class: "menu", role: "menu", hidden: "" }));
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
    const tool = (name, label, action) =>
      iconButton(name, label, () => run(input, action), { tabindex: -1 });
    const adds = setup.editable && !isRating(input.field);
    bar.replaceChildren(
      adds ? tool("plus", `${ADD[node.level]} (Ctrl+Enter)`, () => actions.addSibling(node)) : "",
      adds && child ? tool("child", `${ADD[child]} (Ctrl+Shift+Enter)`, () => actions.addChild(node)) : "",
      tool("more", `${gettext("The cell’s menu")} (Ctrl+.)`, () => openMenu(input)),
    );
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
  const reading = [
    [gettext("Details of the row"), "Ctrl+,", () => emit("open-row", line.row.cause)],
    [gettext("Comment on the row"), "", () => emit("comment-on", line.row)],
    [gettext("History of the cell"), "", () => emit("open-history", input)],
    [gettext("Copy the cell’s rows"), "Ctrl+C", () => emit("copy-rows", input.node)],
    [gettext("Copy all rows"), "", () => emit("copy-rows", tree.root)],
  ];
  if (!setup.editable) return reading;
  return [
    [ADD[node.level], "Ctrl+Enter", () => actions.addSibling(node)],
    child && [ADD[child], "Ctrl+Shift+Enter", () => actions.addChild(node)],
    round && [ADD.round, "", !round.ghost && (() => actions.addSibling(round))],
    ...reading,
    [gettext("Move up"), "Alt+↑", mover(-1)],
    [gettext("Move down"), "Alt+↓", mover(1)],
    [gettext("Duplicate"), "", !node.ghost && (() => actions.duplicate(node))],
    round && [DELETE.round, "", !round.ghost && (() => actions.deleteWithUndo(round))],
    [DELETE[node.level], "", !node.ghost && (() => actions.deleteWithUndo(node))],
  ].filter(Boolean);
}

function openMenu(input) {
  menuInput = input;
  menu.replaceChildren(
    ...itemsFor(input).map(([label, keys, action]) => {
      const attributes = { role: "menuitem", tabindex: -1, disabled: !action && "" };
      const item = button(label, () => run(input, action), attributes);
      item.append(element("kbd", { "aria-hidden": "true" }, keys));
      return item;
    }),
  );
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
