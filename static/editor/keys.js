// The keyboard.

import { commandKey, undoOrRedo } from "../shortcuts.js";
import { addChild, addSibling, childLevel, move } from "./actions.js";
import { atEdge } from "./caret.js";
import { focusField, isRating, placeCaret, show, typedIn } from "./fields.js";
import { grid } from "./grid.js";
import { destination, pastCell, tabFrom } from "./navigation.js";
import { clearRange, fillDown } from "./range-edits.js";
import { scrollDown } from "./row-window.js";
import { collapse, cursorPlace, extendTo, farPlace, selectRow, startEditing, stopEditing } from "./selection.js";
import { emit, setup } from "./setup.js";
import { body, goTo, lines, nearestField, reveal } from "./table.js";
import { commit, takeBack } from "./typing.js";
import { redo, undo } from "./undo.js";

let goingDown = null; // the field that was last reached by Enter or an arrow from above

const neighbourOf = (input, direction) => {
  const next = direction > 0 ? input.nextElementSibling : input.previousElementSibling;
  return next?.field ? next : null;
};
const entering = (direction) => (fields) => fields.at(direction > 0 ? 0 : -1);

function stepVertically(input, direction) {
  if (neighbourOf(input, direction)) return focusField(neighbourOf(input, direction));
  const place = pastCell(cursorPlace(), direction);
  const found = nearestField(place);
  // Someone who rates down a column must not start a cause named "5". Along a row, R3 ends it.
  const cameFromAbove = goingDown === input;
  const leavesRatings = !grid.lines[place.line] && place.column.kind === "rating" && (input.field !== "detection" || cameFromAbove);
  if (!found || leavesRatings) return stopEditing();
  goTo(found, entering(direction));
  goingDown = document.activeElement;
}

/** The cell's own buttons, and what is outside the table, are left to the browser. */
function tab(event, input) {
  const direction = event.shiftKey ? -1 : 1;
  if (event.key !== "Tab" || event.ctrlKey || event.altKey || neighbourOf(input, direction)) return null;
  const td = input.closest("td");
  const isBeforeButton = td.querySelector(".problem button") || td.nextElementSibling?.querySelector(".next-round");
  const place = !(direction > 0 && isBeforeButton) && tabFrom(cursorPlace(), direction);
  return place ? () => goTo(place, entering(direction)) : null;
}

/** What adding or moving means here: in a rating it is the row, or the round, that is meant. */
export function subjectOf(input) {
  const isShared = input.field === "severity" && input.node.level === "effect";
  return isShared ? rowOf(input).cause : input.node;
}

/** In a merged cell, the row that the cursor is on. */
export function rowOf(input) {
  const { node, line } = input.closest("td").cell;
  return (grid.cursor?.node === node && grid.lines[cursorPlace()?.line]) || line.row;
}

function shortcut(event, input) {
  const key = commandKey(event);
  if (event.key === "F2") return () => startEditing(input);
  if (input.closest(".spare")) return null;
  const node = subjectOf(input);
  if (key === "Period") return () => emit("open-menu", { input });
  if (key === "Comma") return () => emit("open-row", rowOf(input).cause);
  if (event.key === " " && event.shiftKey && input.dataset.mode === "selected") return () => selectRow(rowOf(input));
  if (!setup.editable) return null;
  if (key === "d") return fillDown;
  if (event.key === "Delete" && input.dataset.mode === "selected") return clearRange;
  if (event.altKey && !event.ctrlKey && (event.key === "ArrowUp" || event.key === "ArrowDown")) {
    return () => move(node, event.key === "ArrowUp" ? -1 : 1);
  }
  if (key !== "Enter") return null;
  if (!event.shiftKey) return () => addSibling(node);
  return childLevel(node.level) ? () => addChild(node) : null;
}

/** Whether the key is for the table, and not for the caret in the cell's text. */
function leavesText({ key, shiftKey, ctrlKey, metaKey }, input) {
  const { mode } = input.dataset;
  if (mode === "selected" || !setup.editable || isRating(input.field) || key.startsWith("Page")) return true;
  if (ctrlKey || metaKey) return mode === "caret" && (key === "Home" || key === "End");
  if (shiftKey && mode === "caret" && (key === "ArrowUp" || key === "ArrowDown")) return true;
  return key.startsWith("Arrow") && getSelection().isCollapsed && atEdge(input, key);
}

function travel(event, input) {
  const { key, shiftKey: isRange } = event;
  const isCommand = event.ctrlKey || event.metaKey;
  const isTravel = /^(Arrow|Home$|End$)/.test(key) || (key.startsWith("Page") && !isCommand);
  if (!isTravel || event.altKey || !leavesText(event, input)) return null;
  if (!isRange && !isCommand && /^Arrow(Up|Down)/.test(key)) return () => stepVertically(input, key === "ArrowUp" ? -1 : 1);
  return () => {
    const from = isRange ? farPlace() : cursorPlace();
    const place = destination(from, key, { isCommand, isRange });
    const top = lines.get(from.line)?.tr.getBoundingClientRect().top;
    if (!place || (isRange && !grid.lines[place.line])) return;
    if (isRange) {
      extendTo(place);
      reveal(place.line);
    } else {
      goTo(place);
      stopEditing();
    }
    // The rows move by a page, and the cursor stays where it is on the screen.
    if (key.startsWith("Page") && top > 0 && top < innerHeight) scrollDown(lines.get(place.line).tr.getBoundingClientRect().top - top);
  };
}

function onEnter(event, input) {
  const oneLine = isRating(input.field) || input.field === "title" || input.field === "due";
  const isSelected = input.dataset.mode === "selected" || !setup.editable;
  if ((event.shiftKey || event.altKey) && !oneLine && !isSelected) document.execCommand("insertLineBreak");
  else if (body.contains(input)) stepVertically(input, event.shiftKey ? -1 : 1);
  else if (input.field === "title") goTo(destination({}, "Home", { isCommand: true }));
  else {
    const inputs = [...input.closest("#drawer").querySelectorAll(".field")].filter((one) => one.offsetParent);
    commit();
    focusField(inputs[inputs.indexOf(input) + 1]);
  }
}

function onEscape(input) {
  const wasEditing = input.dataset.mode === "editing";
  const didSomething = (input.field && takeBack()) || collapse() || wasEditing;
  stopEditing();
  if (!didSomething) emit("escape");
}

/** In a long text that is being typed, and in plain inputs, the browser's own undo is finer. */
const hasOwnUndo = (input) => input.matches("input:not([type=checkbox]), textarea") && (!input.field || typedIn.input === input);

function stepInTime(name) {
  (name === "undo" ? undo : redo)();
  stopEditing();
}

document.addEventListener("keydown", (event) => {
  const input = event.target;
  if (event.isComposing || event.defaultPrevented || input.closest("dialog")) return;
  if (undoOrRedo(event) && !hasOwnUndo(input)) {
    event.preventDefault();
    return stepInTime(undoOrRedo(event));
  }
  if (event.key === "Escape") return onEscape(input);
  if (!input.field || input.tagName === "TEXTAREA") return;
  const action = body.contains(input) && (shortcut(event, input) ?? tab(event, input) ?? travel(event, input));
  if (action) {
    event.preventDefault();
    commit();
    action();
  } else if (event.key === "Enter") {
    event.preventDefault();
    onEnter(event, input);
  } else if (commandKey(event) === "a" && body.contains(input)) startEditing(input);
});

document.addEventListener("beforeinput", (event) => {
  const { target, inputType } = event;
  if (!target.field) return;
  // The browser's own undo, from its menu or from another input, would change a cell on screen only.
  if (inputType.startsWith("history") && !(hasOwnUndo(target) && target === document.activeElement)) {
    event.preventDefault();
    if (target === document.activeElement) stepInTime(inputType === "historyUndo" ? "undo" : "redo");
  }
  // A phone's keyboard sends no keydown for Enter.
  if ((isRating(target.field) || target.field === "due") && /^insert(LineBreak|Paragraph)$/.test(inputType)) event.preventDefault();
});

// The same, where it could not be stopped.
document.addEventListener("input", (event) => {
  const { target } = event;
  if (!target.field || target === typedIn.input || !event.inputType?.startsWith("history")) return;
  event.stopPropagation();
  target.shown = null;
  show(target);
}, true);

// The panel's ratings are replaced whole too.
document.addEventListener("mousedown", (event) => {
  if (!event.target.field || !isRating(event.target.field) || body.contains(event.target)) return;
  event.preventDefault();
  event.target.focus();
  placeCaret(event.target);
});
