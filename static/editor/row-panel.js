// What a row has beside its cells: the system effect, the controls and all the measures.

import { addChild, deleteWithUndo, setValue } from "./actions.js";
import { Recycler, arrange, button, element, iconButton, setText } from "./dom.js";
import { drawer, openPane, showPane } from "./drawer.js";
import { describe, focusField, makeField } from "./fields.js";
import { gettext, on, setup } from "./setup.js";
import { body } from "./table.js";
import { children, childrenOrGhost, isDeleted, lineage, tree } from "./tree.js";
import { ADD, HINTS, ratingName, whatItTakes } from "./words.js";

const pane = drawer.querySelector('[data-pane="row"]');
const slot = (name) => pane.querySelector(`[data-slot="${name}"]`);
const parts = new Recycler();
let cause = null;

function field(node, name, label, hint) {
  return describe(parts.get(`${node.id}:${name}`, () => makeField(node, name)), label, hint);
}

/** A box that is kept between drawings, so that the focus inside it is too. */
function box(key, className, ...content) {
  const kept = parts.get(key, () => element("div", { class: className }));
  arrange(kept, [...content, ...kept.querySelectorAll(":scope > .problem")].filter(Boolean));
  return kept;
}

function labelled(key, label, content) {
  const caption = parts.get(`${key}:caption`, () => element("span", { "aria-hidden": "true" }, label));
  return box(`${key}:labelled`, "labelled", caption, content);
}

function remover(node, label) {
  const remove = () => {
    deleteWithUndo(node);
    pane.focus();
  };
  return setup.editable && !node.ghost && parts.get(`${node.id}:delete`, () => iconButton("trash", label, remove));
}

function adder(parent, level, label) {
  const add = () => addChild(parent, level);
  return setup.editable && parts.get(`${parent.id}:add-${level}`, () => button(`+ ${label}`, add, { class: "link" }));
}

function drawControl(control) {
  const kind = parts.get(`${control.id}:kind`, () =>
    element(
      "select",
      {
        "aria-label": gettext("Kind of control"),
        onchange: ({ target }) => setValue(control, "kind", target.value),
      },
      element("option", { value: "prevention" }, gettext("Prevents it")),
      element("option", { value: "detection" }, gettext("Detects it")),
    ),
  );
  Object.assign(kind, { value: control.values.kind, disabled: !setup.editable });
  const text = field(control, "text", gettext("Control"), gettext("What is in place already?"));
  const more = box(`${control.id}:more`, "spread", kind, remover(control, gettext("Delete")));
  return box(control.id, "item", text, more);
}

function drawMeasure(measure) {
  const chosen = parts.get(`${measure.id}:chosen`, () => {
    const onchange = ({ target }) => setValue(measure, "chosen", target.checked);
    return element("label", {}, element("input", { type: "checkbox", onchange }), gettext("Chosen"));
  });
  Object.assign(chosen.firstChild, { checked: measure.values.chosen, disabled: !setup.editable });
  const text = field(measure, "text", gettext("Measure"), HINTS.measure);
  const ppa = parts.get(`${measure.id}:ppa`, () => element("output", { class: "ppa", "aria-label": "PPA" }));
  setText(ppa, String(measure.results.ppa ?? "–"));
  const ratings = ["efficiency", "cost"].map((scale) =>
    labelled(`${measure.id}:${scale}`, ratingName(scale), field(measure, scale, ratingName(scale), `1–${tree.scales.top}`)),
  );
  return box(
    measure.id,
    "item",
    text,
    box(`${measure.id}:ratings`, "three", ...ratings, labelled(`${measure.id}:ppa`, "PPA", ppa)),
    field(measure, "rationale", gettext("Why this measure"), gettext("Why this one?")),
    box(`${measure.id}:more`, "spread", chosen, remover(measure, gettext("Delete"))),
  );
}

function drawNeeded() {
  const { ratings_needed: needed, final_rpn: rpn } = cause.results;
  const { threshold } = tree.scales;
  slot("needed").hidden = !needed;
  if (!needed) return;
  const lines = Object.entries(needed).map(([scale, rating]) =>
    element("li", {}, `${ratingName(scale)}: `, element("b", {}, whatItTakes(rating))),
  );
  slot("needed").replaceChildren(
    element("p", {}, element("b", {}, gettext("What would it take?"))),
    element("p", {}, gettext("To get from %(rpn)s to under %(threshold)s by one rating:", { rpn, threshold })),
    Object.values(needed).some(Boolean)
      ? element("ul", {}, ...lines)
      : element("p", {}, gettext("No single rating is enough. Lower two or all three.")),
  );
}

function drawRound(round, index) {
  const heading = parts.get(`${round.id}:heading`, () => element("h4"));
  const name = gettext("Round %(number)s", { number: index + 1 });
  setText(heading, round.results.rpn ? `${name} → RPN ${round.results.rpn}` : name);
  return box(
    round.id,
    "round",
    box(`${round.id}:top`, "spread", heading, remover(round, gettext("Delete the round"))),
    ...childrenOrGhost(round, "measure").map(drawMeasure),
    children(round, "measure").length && adder(round, "measure", ADD.measure),
  );
}

function drawPanel() {
  if (openPane() !== "row") return;
  const replaced = cause.ghost && children(cause.parent, "cause").length;
  if (replaced || (isDeleted(cause) && !tree.held.has(cause))) return showPane(null);
  const texts = lineage(cause).map((node) => node.values.text?.split("\n")[0]);
  setText(slot("cause"), cause.values.text || gettext("A cause with no name yet"));
  setText(slot("context"), texts.slice(0, -1).filter(Boolean).join(" › "));
  drawNeeded();
  const hint = gettext("What follows for the whole system?");
  const system = field(cause.parent, "system_text", gettext("Effect on the system"), hint);
  arrange(slot("system"), [box(`${cause.parent.id}:system`, "", system)]);
  const controls = children(cause, "control").length && adder(cause, "control", gettext("New control"));
  arrange(slot("controls"), [...childrenOrGhost(cause, "control").map(drawControl), controls].filter(Boolean));
  const rounds = children(cause, "round").length && adder(cause, "round", ADD.round);
  arrange(slot("rounds"), [...childrenOrGhost(cause, "round").map(drawRound), rounds].filter(Boolean));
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
