// Shows what could not be saved: at its cell when that is on the page, or else above the table.

import { button, element } from "./dom.js";
import { fieldsOf, focusField } from "./fields.js";
import { submit } from "./outbox.js";
import { discardStranded, dismiss, problems, retryStranded, stranded } from "./problems.js";
import { emit, gettext, on } from "./setup.js";
import { tree } from "./tree.js";
import { commit, release } from "./typing.js";
import { fieldName } from "./words.js";

const board = document.getElementById("notices");
let bubbles = [];
let drawnFor = ""; // so that a redrawing does not take the focus from one of their buttons

const state = () => JSON.stringify([...problems.values(), stranded.length]);

const isEssay = (field) => field === "explanation" || field === "rpn_comment";

/** `choice` is "mine", "theirs" or "both". In an essay it decides only the contested paragraphs. */
function settle(key, choice) {
  commit();
  const { text, present, base, reason } = problems.get(key);
  const [id, field] = key.split(":");
  const step = { action: "set", level: tree.nodes.get(id)?.level, id, field, value: text };
  release(key);
  if (step.level && reason === "conflict") {
    if (choice === "both" || isEssay(field)) submit([{ ...step, expected: base, merge: choice }]);
    else if (choice === "mine") {
      const value = typeof present === "boolean" ? text === "true" : text;
      submit([{ ...step, value, expected: tree.nodes.get(id).values[field] }]);
    }
  }
  dismiss(key);
  focusField(fieldsOf(id, field)[0]);
}

function quote(label, text) {
  return element("p", {}, label && element("b", {}, `${label} `), element("q", {}, String(text ?? "")));
}

function choices({ key, reason, present, text }) {
  if (reason !== "conflict") return [];
  const [id, field] = key.split(":");
  const latest = tree.nodes.get(id)?.values[field] ?? present;
  const mine = text.split("\n");
  const theirs = isEssay(field) ? latest.split("\n").filter((one) => !mine.includes(one)).join("\n") : latest;
  const option = (label, choice) => button(label, () => settle(key, choice));
  return [
    quote(gettext("It now says:"), theirs),
    element(
      "p",
      { class: "buttons" },
      option(gettext("Keep mine"), "mine"),
      option(gettext("Take theirs"), "theirs"),
      typeof present === "string" && field !== "kind" && option(gettext("Keep both"), "both"),
    ),
  ];
}

function bubble(problem, input) {
  const message = element("p", {}, problem.message);
  const made = element("div", { class: "problem", role: "alert" }, message, ...choices(problem));
  made.addEventListener("mousedown", (event) => event.preventDefault());
  input.after(made);
  return made;
}

function homeless(problem) {
  const [id, field] = problem.key.split(":");
  const name = fieldName(tree.nodes.get(id)?.level, field);
  const discard = button(gettext("Discard"), () => settle(problem.key));
  const options = problem.reason === "conflict" ? choices(problem) : [discard];
  const said = [element("p", {}, problem.message), quote(name, problem.text), ...options];
  return element("div", { class: "notice error", role: "alert" }, ...said);
}

function strandedNotice() {
  const sets = stranded.flatMap(({ edit }) => edit.steps).filter((step) => step.action === "set");
  const latest = new Map(sets.map((step) => [step.id + step.field, step]));
  const retry = stranded.some(({ node }) => node) ? gettext("Bring the row back") : gettext("Try again");
  const tryAgain = () => {
    retryStranded();
    if (sets.length) focusField(fieldsOf(sets.at(-1).id, sets.at(-1).field)[0]);
  };
  const discard = () => {
    discardStranded();
    tree.held = new Set();
    emit("structure");
  };
  return element(
    "div",
    { class: "notice error", role: "alert" },
    element("p", {}, stranded[0].message),
    ...Array.from(latest.values(), (step) => quote(fieldName(step.level, step.field), step.value)),
    element("p", { class: "buttons" }, button(retry, tryAgain), button(gettext("Discard"), discard)),
  );
}

export function drawNotices() {
  if (document.activeElement.closest(".problem, #notices") && drawnFor === state()) return;
  drawnFor = state();
  for (const old of bubbles) old.remove();
  bubbles = [];
  const notices = stranded.length ? [strandedNotice()] : [];
  for (const problem of problems.values()) {
    const input = [...fieldsOf(...problem.key.split(":"))].find((one) => one.offsetParent);
    // Under a very tall cell, a message would be out of sight.
    if (input && (input.offsetHeight < innerHeight / 2 || input.tagName === "TEXTAREA")) bubbles.push(bubble(problem, input));
    else notices.push(homeless(problem));
  }
  board.replaceChildren(...notices);
}

for (const name of ["problems", "drawn", "pane", "revision"]) on(name, () => queueMicrotask(drawNotices));
