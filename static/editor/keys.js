// The keyboard. Tab needs no code: cells stand in the page in the order in which it visits them.

import { addChild, addSibling, childLevel, move } from "./actions.js";
import { atEdge, readText } from "./caret.js";
import { focusField, isRating, placeCaret, typedIn } from "./fields.js";
import { COLUMNS } from "./layout.js";
import { emit, setup } from "./setup.js";
import { body, cellAt, lineCount, nearestField } from "./table.js";
import { commit, takeBack } from "./typing.js";
import { redo, undo } from "./undo.js";

// Passing sideways through a tall cell leads back out on the same line.
let travelLine = 0;
let pointing = false;
let goingDown = null; // the field that was last reached by Enter or an arrow from above

function stepVertically(input, direction) {
  const neighbour = direction > 0 ? input.nextElementSibling : input.previousElementSibling;
  if (neighbour?.field) return focusField(neighbour);
  const { line, span, column } = input.closest("td").cell;
  const target = direction > 0 ? line.index + span : line.index - 1;
  if (target < 0 || target >= lineCount()) return commit();
  const found = nearestField(target, column.name);
  // Someone who rates down a column must not start a cause named "5". Along a row, R3 ends it.
  const cameFromAbove = goingDown === input;
  const leavesRatings = found.closest(".spare") && column.kind === "rating" && (input.field !== "detection" || cameFromAbove);
  if (leavesRatings) return commit();
  goingDown = found;
  travelLine = target;
  focusField(direction < 0 ? [...found.parentNode.querySelectorAll(".field")].at(-1) : found);
}

function stepSideways(input, direction) {
  const { line, span, column } = input.closest("td").cell;
  if (travelLine < line.index || travelLine >= line.index + span) travelLine = line.index;
  const index = COLUMNS.findIndex((one) => one.name === column.name);
  const onward = direction > 0 ? COLUMNS.slice(index + 1) : COLUMNS.slice(0, index).reverse();
  focusField(onward.map((one) => cellAt(travelLine, one.name)?.td.input).find(Boolean));
}

/** What adding or moving means here: in a rating it is the row, or the round, that is meant. */
export function subjectOf(input) {
  const cell = input.closest("td")?.cell;
  return input.field === "severity" && input.node.level === "effect" ? cell.line.row.cause : input.node;
}

function shortcut(event, input) {
  const node = subjectOf(input);
  const { line } = input.closest("td").cell;
  const command = (event.ctrlKey || event.metaKey) && !event.altKey;
  if (line.spare) return null;
  // By position and not by letter, so that they work on a Cyrillic keyboard.
  if (command && event.code === "Period") return () => emit("open-menu", input);
  if (command && event.code === "Comma") return () => emit("open-row", line.row.cause);
  if (!setup.editable) return null;
  if (event.altKey && !event.ctrlKey && (event.key === "ArrowUp" || event.key === "ArrowDown")) {
    return () => move(node, event.key === "ArrowUp" ? -1 : 1);
  }
  if (!command || event.key !== "Enter") return null;
  if (!event.shiftKey) return () => addSibling(node);
  return childLevel(node.level) ? () => addChild(node) : null;
}

function arrow(event, input) {
  if (!event.key.startsWith("Arrow") || event.shiftKey || event.ctrlKey || event.metaKey) return null;
  const direction = event.key === "ArrowUp" || event.key === "ArrowLeft" ? -1 : 1;
  const vertical = event.key === "ArrowUp" || event.key === "ArrowDown";
  if (!setup.editable) return () => (vertical ? stepVertically : stepSideways)(input, direction);
  const selecting = !getSelection().isCollapsed && !isRating(input.field);
  if (event.altKey || selecting || !atEdge(input, event.key)) return null;
  return () => (vertical ? stepVertically : stepSideways)(input, direction);
}

function onEnter(event, input) {
  const oneLine = isRating(input.field) || input.field === "title";
  if ((event.shiftKey || event.altKey) && !oneLine) document.execCommand("insertLineBreak");
  else if (body.contains(input)) stepVertically(input, event.shiftKey ? -1 : 1);
  else if (input.field === "title") focusField(body.querySelector(".field"));
  else {
    const inputs = [...input.closest("#drawer").querySelectorAll(".field")];
    commit();
    focusField(inputs[inputs.indexOf(input) + 1]);
  }
}

/** In a long text that is being typed, and in plain inputs, the browser's own undo is finer. */
function undoOrRedo(event, input) {
  const plain = input.matches("input:not([type=checkbox]), textarea") && (!input.field || typedIn.input === input);
  if (plain || !(event.ctrlKey || event.metaKey) || event.altKey) return null;
  if (/^[zз]$/i.test(event.key)) return event.shiftKey ? redo : undo;
  return /^y$/i.test(event.key) ? redo : null;
}

document.addEventListener("keydown", (event) => {
  const input = event.target;
  pointing = false;
  if (event.isComposing || event.defaultPrevented) return;
  const stepInTime = undoOrRedo(event, input);
  if (stepInTime) {
    event.preventDefault();
    return stepInTime();
  }
  if (event.key === "Escape") return (input.field && takeBack()) || emit("escape");
  if (!input.field || input.tagName === "TEXTAREA") return;
  const action = body.contains(input) && (shortcut(event, input) ?? arrow(event, input));
  if (action) {
    event.preventDefault();
    commit();
    action();
  } else if (event.key === "Enter") {
    event.preventDefault();
    onEnter(event, input);
  }
});

// A phone's keyboard sends no keydown for Enter.
document.addEventListener("beforeinput", (event) => {
  if (!event.target.field || !isRating(event.target.field)) return;
  if (/^insert(LineBreak|Paragraph)$/.test(event.inputType)) event.preventDefault();
});

document.addEventListener("pointerdown", () => (pointing = true));

document.addEventListener("focusin", ({ target, relatedTarget }) => {
  // With no related target the window has come back, and the caret should stay where it was.
  if (target.field && !pointing && relatedTarget) placeCaret(target);
});

document.addEventListener("click", ({ target }) => {
  if (target.field && isRating(target.field) && readText(target)) placeCaret(target);
});
