// What a row has beside its cells: the system effect, the controls, all the measures and the notes.

import { fromTemplate, slot as slotIn } from "../templates.js";
import { addChild, deleteWithUndo, setValue } from "./actions.js";
import { Recycler, arrange, setText } from "./dom.js";
import { drawer, openPane, showPane } from "./drawer.js";
import { describe, focusField, isRating, makeField, show } from "./fields.js";
import { isOverdue } from "./follow-up.js";
import { keyOf, problems } from "./problems.js";
import { gettext, on, setup } from "./setup.js";
import { body } from "./table.js";
import { children, childrenOrGhost, isDeleted, lineage, tree } from "./tree.js";
import { HOW_TO_LOWER, ratingName, whatItTakes } from "./words.js";

const pane = drawer.querySelector('[data-pane="row"]');
const slot = (name) => pane.querySelector(`[data-slot="${name}"]`);
const parts = new Recycler();
let cause = null;

/** A copy of a template that is kept between drawings, so that the focus inside it is too. */
function item(template, node, actions = {}) {
  const kept = parts.get(`${node.id}:${template}`, () => {
    const made = fromTemplate(template, actions);
    for (const place of made.querySelectorAll("[data-field]")) {
      const { field, label, hint } = place.dataset;
      place.replaceWith(describe(makeField(node, field), label ?? ratingName(field), hint));
    }
    for (const picker of made.querySelectorAll("[data-picks]")) {
      picker.addEventListener("change", () => setValue(node, picker.dataset.picks, picker.type === "checkbox" ? picker.checked : picker.value));
    }
    slotIn(made, "reveal")?.addEventListener("click", () => {
      reveal(made);
      focusField(slotIn(made, "optional").querySelector(".field"));
    });
    return made;
  });
  for (const input of kept.querySelectorAll(".field")) {
    if (isRating(input.field)) input.setAttribute("aria-placeholder", `1–${tree.scales.top}`);
    show(input);
  }
  slotIn(kept, "remove")?.toggleAttribute("hidden", node.ghost);
  return kept;
}

function reveal(made) {
  slotIn(made, "optional").hidden = false;
  slotIn(made, "reveal").hidden = true;
}

/** Optional fields wait behind a link. Once shown they stay, so that clearing one keeps the focus. */
function revealIfUsed(made, node, fields) {
  const isUsed = (field) => node.values[field] !== setup.levels[node.level].blank[field] || problems.has(keyOf(node.id, field));
  if (fields.some(isUsed)) reveal(made);
  return made;
}

const remover = (node) => ({
  remove() {
    deleteWithUndo(node);
    pane.focus();
  },
});

/** A node's children of one level, and under them the button for one more. */
function drawList(holder, parent, level, drawOne) {
  const adder = children(parent, level).length && item(`add-${level}`, parent, { add: () => addChild(parent, level) });
  arrange(holder, [...childrenOrGhost(parent, level).map(drawOne), adder].filter(Boolean));
}

function drawControl(control) {
  const made = item("control", control, remover(control));
  made.querySelector("select").value = control.values.kind;
  return made;
}

function drawMeasure(measure) {
  const made = item("measure", measure, remover(measure));
  made.querySelector("input").checked = measure.values.chosen;
  setText(slotIn(made, "ppa"), String(measure.results.ppa ?? "–"));
  for (const scale of ["efficiency", "cost"]) setText(slotIn(made, scale), ratingName(scale));
  made.querySelector("select").value = measure.values.status;
  slotIn(made, "overdue").hidden = !isOverdue(measure.values);
  return revealIfUsed(made, measure, ["owner", "due", "status"]);
}

function drawNeeded() {
  const { ratings_needed: needed, final_rpn: rpn } = cause.results;
  const { threshold } = tree.scales;
  slot("needed").hidden = !needed;
  if (!needed) return;
  setText(slot("goal"), gettext("To get from %(rpn)s to under %(threshold)s with one kind of measure:", { rpn, threshold }));
  const lines = Object.entries(needed).map(([scale, rating]) =>
    fromTemplate("needed-rating", { scale: ratingName(scale), rating: whatItTakes(rating), how: HOW_TO_LOWER[scale] }),
  );
  const isReachable = Object.values(needed).some(Boolean);
  slot("ways").replaceChildren(...lines);
  slot("no-way").hidden = isReachable;
}

function drawRound(round, index) {
  const made = item("round", round, remover(round));
  const name = gettext("Round %(number)s", { number: index + 1 });
  setText(slotIn(made, "heading"), round.results.rpn ? `${name} → RPN ${round.results.rpn}` : name);
  drawList(slotIn(made, "measures"), round, "measure", drawMeasure);
  return made;
}

function drawPanel() {
  if (openPane() !== "row") return;
  const replaced = cause.ghost && children(cause.parent, "cause").length;
  if (replaced || (isDeleted(cause) && !tree.held.has(cause))) return showPane(null);
  const [, part, function_, mode, effect] = lineage(cause);
  setText(slot("row"), gettext("Row %(number)s", { number: cause.row?.number ?? "" }));
  setText(slot("context"), [part, function_].map(({ values }) => values.text.split("\n")[0]).filter(Boolean).join(" › "));
  for (const node of [cause, mode, effect]) setText(slot(node.level), node.values.text || "…");
  drawNeeded();
  arrange(slot("system"), [item("system-effect", cause.parent)]);
  drawList(slot("controls"), cause, "control", drawControl);
  drawList(slot("rounds"), cause, "round", drawRound);
  arrange(slot("notes"), [revealIfUsed(item("notes", cause), cause, ["notes"])]);
  parts.finish();
}

on("open-row", (node) => {
  cause = node;
  showPane("row");
  drawPanel();
  pane.focus({ preventScroll: true });
});

on("go-to", (node) => {
  if (!pane.contains(document.activeElement)) return;
  const target = node.level === "round" ? childrenOrGhost(node, "measure")[0] : node;
  focusField(pane.querySelector(`[data-key="${target.id}:text"]`));
});

// An open panel follows the row that one is working in.
body.addEventListener("focusin", ({ target }) => {
  const { line } = target.closest("td").cell;
  const alreadyShown = cause && lineage(cause).includes(target.node);
  if (line.spare || alreadyShown) return;
  cause = line.row.cause;
  drawPanel();
});

for (const name of ["drawn", "values", "results"]) on(name, drawPanel);
