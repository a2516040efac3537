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

function settle(key, keepMine) {
  commit();
  const { text, present } = problems.get(key);
  const [id, field] = key.split(":");
  const node = tree.nodes.get(id);
  release(key);
  if (keepMine && node) {
    const value = typeof present === "boolean" ? text === "true" : text;
    submit([{ action: "set", level: node.level, id, field, value, expected: present }]);
  }
  dismiss(key);
  focusField(fieldsOf(id, field)[0]);
}

function quote(label, text) {
  return element("p", {}, label && element("b", {}, `${label} `), element("q", {}, String(text ?? "")));
}

function choices({ key, reason, present }) {
  if (reason !== "conflict") return [];
  return [
    quote(gettext("It now says:"), present),
    element(
      "p",
      { class: "buttons" },
      button(gettext("Keep mine"), () => settle(key, true)),
      button(gettext("Take theirs"), () => settle(key, false)),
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
  const discard = button(gettext("Discard"), () => settle(problem.key, false));
  const options = problem.reason === "conflict" ? choices(problem) : [discard];
  const said = [element("p", {}, problem.message), quote(name, problem.text), ...options];
  return element("div", { class: "notice error", role: "alert" }, ...said);
}

function strandedNotice() {
  const sets = stranded.flatMap(({ edit }) => edit.steps).filter((step) => step.action === "set");
  const latest = new Map(sets.map((step) => [step.id + step.field, step]));
  const retry = stranded.some(({ node }) => node) ? gettext("Bring the row back") : gettext("Try again");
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
    element("p", { class: "buttons" }, button(retry, retryStranded), button(gettext("Discard"), discard)),
  );
}

export function drawNotices() {
  for (const old of bubbles) old.remove();
  bubbles = [];
  const notices = stranded.length ? [strandedNotice()] : [];
  for (const problem of problems.values()) {
    const input = [...fieldsOf(...problem.key.split(":"))].find((one) => one.offsetParent);
    if (input) bubbles.push(bubble(problem, input));
    else notices.push(homeless(problem));
  }
  board.replaceChildren(...notices);
}

for (const name of ["problems", "drawn", "pane"]) on(name, () => queueMicrotask(drawNotices));
