// Adding, moving, copying and deleting nodes. Each action is one edit.

import { newId } from "./ids.js";
import { submit } from "./edits.js";
import { emit, gettext } from "./setup.js";
import { showToast } from "./toast.js";
import { allOf, children, copyOf, lineage, tree } from "./tree.js";
import { ratingName } from "./words.js";

const CHILD = { part: "function", function: "mode", mode: "effect", effect: "cause" };

export const childLevel = (level) => CHILD[level];

const stepOn = (action, node, more) => ({ action, level: node.level, id: node.id, ...more });

export function ghostSteps(node) {
  const ghosts = lineage(node).filter((one) => one.ghost);
  return ghosts.map((one) => stepOn("add", one, { parent: one.parent.id }));
}

/** Add a ghost with its missing ancestors, unnamed. Returns the topmost of them. */
export function materialize(node) {
  const topmost = lineage(node).find((one) => one.ghost);
  submit(ghostSteps(node));
  return topmost;
}

/** For values that are picked and not typed. */
export function setValue(node, field, value) {
  if (node.ghost) materialize(node);
  submit([stepOn("set", node, { field, value, expected: node.values[field] })]);
}

function added(first, step) {
  submit([...first, { action: "add", ...step }]);
  const node = tree.nodes.get(step.id);
  emit("go-to", node);
  return node;
}

export function addSibling(node) {
  const place = { level: node.level, parent: node.parent.id, after: node.id };
  return added(ghostSteps(node), { id: newId(), ...place });
}

export function addChild(node, level = CHILD[node.level], content = {}) {
  return added(ghostSteps(node), { id: newId(), level, parent: node.id, content });
}

export function duplicate(node) {
  const content = copyOf(node);
  added([], { id: content.id, level: node.level, parent: node.parent.id, after: node.id, content });
}

/** One place up or down. From the edge of its parent, a row goes on to the next parent. */
export function destination(node, direction) {
  if (node.ghost) return null;
  const siblings = children(node.parent, node.level).filter(
    (one) => one.values.chosen === node.values.chosen, // the table hides unchosen measures
  );
  const index = siblings.indexOf(node) + direction;
  if (siblings[index]) {
    const after = direction > 0 ? siblings[index] : siblings[index - 1];
    return { parent: node.parent.id, after: after?.id ?? "first" };
  }
  if (!CHILD[node.parent.level]) return null;
  const parents = allOf(node.parent.level);
  const parent = parents[parents.indexOf(node.parent) + direction];
  return parent && { parent: parent.id, after: direction > 0 ? "first" : "last" };
}

export function move(node, direction) {
  const place = destination(node, direction);
  if (!place) return;
  const from = node.parent;
  submit([stepOn("move", node, place)]);
  emit("go-to", node);
  if (severityChange(node, from)) showToast(severityChange(node, from));
}

/** A cause takes the severity of the effect that it is moved to. */
export function severityChange({ level, parent }, from) {
  const [before, after] = [from, parent].map(({ values }) => values.severity ?? "–");
  if (level !== "cause" || before === after) return "";
  return gettext("Under this effect, its %(rating)s is %(after)s instead of %(before)s.", { rating: ratingName("severity"), before, after });
}

export function deleteQuietly(node, options) {
  tree.held = new Set();
  submit([stepOn("delete", node)], options);
}

export function deleteWithUndo(node) {
  const name = node.values.text?.trim().slice(0, 60);
  deleteQuietly(node);
  const message = name ? gettext("Deleted “%(name)s”.", { name }) : gettext("Deleted.");
  showToast(message, () => {
    submit([stepOn("restore", node)]);
    emit("go-to", node);
  });
}
