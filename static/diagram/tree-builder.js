// Building a fault tree as a nested list, in which every change is a plain button or menu.

import { gettext } from "../editor/setup.js";
import { fromTemplate, slot } from "../templates.js";

const holder = document.getElementById("builder");
let top;
let onChange;

function read(data) {
  if (typeof data === "string") return { name: data };
  const [[kind, content]] = Object.entries(data);
  return { kind, k: content.k ?? 2, inputs: (content.of ?? content).map(read) };
}

export function treeData(node = top) {
  if (node.name) return node.name;
  const of = node.inputs.map((input) => treeData(input));
  return { [node.kind]: node.kind === "at_least" ? { k: Math.max(1, Math.min(node.k, of.length)), of } : of };
}

/** Such as "OR(R1, AND(R2, R3))". */
export function treeInWords(data) {
  if (typeof data === "string") return data;
  const [[kind, content]] = Object.entries(data);
  const gate = { or: gettext("OR"), and: gettext("AND") }[kind] ?? `≥${content.k}`;
  return `${gate}(${(content.of ?? content).map(treeInWords).join(", ")})`;
}

/** Redraws, and puts the focus on this control of this node. */
function changed(node, control) {
  draw();
  (node.row.querySelector(`[data-control="${control}"]:enabled`) ?? node.row.querySelector("button:enabled")).focus();
  onChange();
}

/** One place on: past an event, into a gate, or at the edge out of its own gate. */
function move(node, direction) {
  const { inputs } = node.parent;
  const index = inputs.indexOf(node);
  const neighbour = inputs[index + direction];
  inputs.splice(index, 1);
  if (neighbour?.inputs) neighbour.inputs.splice(direction > 0 ? 0 : neighbour.inputs.length, 0, node);
  else if (neighbour) inputs.splice(index + direction, 0, node);
  else {
    const outer = node.parent.parent.inputs;
    outer.splice(outer.indexOf(node.parent) + Math.max(direction, 0), 0, node);
  }
  changed(node, `move${direction}`);
}

function bindMovers(node, label) {
  const { inputs, parent } = node.parent;
  const remove = () => {
    inputs.splice(inputs.indexOf(node), 1, ...(node.inputs ?? [])); // a gate's inputs move up
    changed(node.parent, "gate");
  };
  for (const mover of slot(node.row, "movers").children) {
    const direction = Number(mover.value);
    mover.ariaLabel = mover.title = `${mover.title}: ${label}`;
    mover.onclick = direction ? () => move(node, direction) : remove;
    mover.disabled = Boolean(direction) && !parent && !inputs[inputs.indexOf(node) + direction];
  }
}

function bindGate(node, label) {
  const control = (name) => node.row.querySelector(`[data-control="${name}"]`);
  const [kind, k, gate] = ["kind", "k", "gate"].map(control);
  Object.assign(kind, { value: node.kind, ariaLabel: `${kind.ariaLabel}: ${label}` });
  kind.onchange = () => changed(Object.assign(node, { kind: kind.value }), "kind");
  Object.assign(k, { value: node.k, hidden: node.kind !== "at_least" });
  k.onchange = () => changed(Object.assign(node, { k: Math.round(Number(k.value)) || 1 }), "k");
  const add = (input, focus) => {
    node.inputs.push(input);
    changed(...focus(input));
  };
  for (const event of node.row.querySelectorAll('[data-control^="add"]')) {
    event.ariaLabel = gettext("Add %(name)s under %(gate)s", { name: event.value, gate: label });
    event.onclick = () => add({ name: event.value }, () => [node, event.dataset.control]);
  }
  gate.ariaLabel = gettext("Add a gate under %(gate)s", { gate: label });
  gate.onclick = () => add({ kind: node.kind === "or" ? "and" : "or", k: 2, inputs: [] }, (input) => [input, "kind"]);
}

const namesIn = (node) => (node.name ? [node.name] : node.inputs.flatMap(namesIn));

function tellLeftOut() {
  const drawn = namesIn(top);
  const adders = top.row.querySelectorAll('[data-control^="add"]');
  const names = [...adders].map(({ value }) => value).filter((name) => !drawn.includes(name));
  const words = names.length ? gettext("Not in the tree yet: %(names)s.", { names: names.join(", ") }) : "";
  const line = document.getElementById("left-out");
  if (line.textContent !== words) line.textContent = words; // or a screen reader would repeat it
}

function draw() {
  let gates = 0;
  const item = (node, parent) => {
    const label = node.name ?? (parent ? `G${++gates}` : gettext("The system fails"));
    const text = parent ? gettext("%(name)s fails", { name: label }) : label;
    const made = fromTemplate("tree-node", {
      text,
      ...(!parent && { movers: null }),
      ...(!node.inputs && { kind: null, k: null, adders: null }),
      ...(!node.inputs?.length && { inputs: null }),
    });
    Object.assign(node, { parent, row: made.firstElementChild });
    if (node.inputs) bindGate(node, label);
    if (parent) bindMovers(node, label);
    slot(made, "inputs")?.append(...node.inputs.map((input) => item(input, node)));
    return made;
  };
  holder.firstElementChild.replaceChildren(item(top, null));
  tellLeftOut();
}

export function showTree(data) {
  const given = read(data);
  top = given.name ? { kind: "or", k: 2, inputs: [given] } : given;
  draw();
}

export function startBuilder(data, listener) {
  onChange = listener;
  showTree(data);
}
