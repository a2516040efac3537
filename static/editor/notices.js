// Shows what could not be saved: at its cell when that is on the page, or else above the table.

import { fromTemplate, slot } from "../templates.js";
import { goToAnyValue } from "./anchors.js";
import { fieldsOf } from "./fields.js";
import { submit } from "./edits.js";
import { discardStranded, dismiss, problems, retryStranded, stranded } from "./problems.js";
import { emit, gettext, on } from "./setup.js";
import { goToValue } from "./table.js";
import { above, isDeleted, tree } from "./tree.js";
import { commit, release } from "./typing.js";
import { fieldName, valueInWords } from "./words.js";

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
  goToValue(id, field);
}

const quote = (label, text) => fromTemplate("quote", { label: label || null, text: String(text ?? "") });

function choices({ key, reason, present, text }) {
  if (reason !== "conflict") return [];
  const [id, field] = key.split(":");
  const latest = tree.nodes.get(id)?.values[field] ?? present;
  const mine = text.split("\n");
  const theirs = isEssay(field) ? latest.split("\n").filter((one) => !mine.includes(one)).join("\n") : latest;
  return fromTemplate("choices", {
    text: String(valueInWords(field, theirs) ?? ""),
    mine: () => settle(key, "mine"),
    theirs: () => settle(key, "theirs"),
    both: typeof present === "string" && !["kind", "status", "due"].includes(field) && (() => settle(key, "both")),
  }).children;
}

function bubble(problem, input) {
  const made = fromTemplate("problem", { message: problem.message });
  made.append(...choices(problem));
  made.addEventListener("mousedown", (event) => event.preventDefault());
  input.after(made);
  return made;
}

function homeless(problem) {
  const [id, field] = problem.key.split(":");
  const node = tree.nodes.get(id);
  const number = node && above(node, "cause")?.row?.number;
  const name = [number && gettext("Row %(number)s", { number }), fieldName(node?.level, field)].filter(Boolean).join(": ");
  const show = node && !isDeleted(node) && (() => goToAnyValue(id, field));
  const discard = problem.reason !== "conflict" && (() => settle(problem.key));
  const made = fromTemplate("unsaved-cells", { message: problem.message, restore: null, retry: null, overwrite: null, show, discard });
  slot(made, "quotes").append(quote(name, valueInWords(field, problem.text)), ...choices(problem));
  return made;
}

function strandedNotice() {
  const sets = stranded.flatMap(({ edit }) => edit.steps).filter((step) => step.action === "set");
  const latest = new Map(sets.map((step) => [step.id + step.field, step]));
  const wasDeleted = stranded.some(({ node }) => node);
  const isContested = !wasDeleted && stranded.some(({ reason }) => reason === "conflict");
  const tryAgain = () => {
    retryStranded();
    if (sets.length) goToValue(sets.at(-1).id, sets.at(-1).field);
  };
  const discard = () => {
    discardStranded();
    tree.held = new Set();
    emit("structure");
  };
  const actions = { restore: wasDeleted && tryAgain, retry: !wasDeleted && !isContested && tryAgain, overwrite: isContested && tryAgain, discard };
  const made = fromTemplate("unsaved-cells", { message: stranded[0].message, show: null, ...actions });
  slot(made, "quotes").append(...Array.from(latest.values(), (step) => quote(fieldName(step.level, step.field), valueInWords(step.field, step.value))));
  return made;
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
