// Building a fault tree as a nested list, in which every change is a plain button or menu.

import { button, element, iconButton } from "../editor/dom.js";
import { gettext, setup } from "../editor/setup.js";

const holder = document.getElementById("builder");
const GATES = { or: gettext("OR: any one fails"), and: gettext("AND: all fail") };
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

function movers(node, label) {
  const { inputs, parent } = node.parent;
  const mover = (icon, words, direction) =>
    iconButton(icon, `${words}: ${label}`, () => move(node, direction), {
      "data-control": `move${direction}`,
      disabled: !parent && !inputs[inputs.indexOf(node) + direction] && "",
    });
  const remove = () => {
    inputs.splice(inputs.indexOf(node), 1, ...(node.inputs ?? [])); // a gate's inputs move up
    changed(node.parent, "gate");
  };
  return [mover("up", gettext("Move up"), -1), mover("down", gettext("Move down"), 1), iconButton("trash", `${gettext("Delete")}: ${label}`, remove)];
}

function gateControls(node, label) {
  const kinds = setup.voting ? { ...GATES, at_least: gettext("At least k fail") } : GATES;
  const options = Object.entries(kinds).map(([value, text]) => element("option", { value }, text));
  const kind = element("select", { "aria-label": `${gettext("Gate")}: ${label}`, "data-control": "kind" }, ...options);
  kind.value = node.kind;
  kind.onchange = () => changed(Object.assign(node, { kind: kind.value }), "kind");
  const k = node.kind === "at_least" && element("input", { type: "number", min: 1, value: node.k, "aria-label": "k", "data-control": "k" });
  if (k) k.onchange = () => changed(Object.assign(node, { k: Math.round(Number(k.value)) || 1 }), "k");
  const add = (input, focus) => {
    node.inputs.push(input);
    changed(...focus(input));
  };
  const events = setup.names.map((name, index) =>
    button(`+ ${name}`, () => add({ name }, () => [node, `add${index}`]), {
      "aria-label": gettext("Add %(name)s under %(gate)s", { name, gate: label }),
      "data-control": `add${index}`,
    }),
  );
  const inner = { kind: node.kind === "or" ? "and" : "or", k: 2, inputs: [] };
  const gate = button(`+ ${gettext("Gate")}`, () => add(inner, (input) => [input, "kind"]), {
    "aria-label": gettext("Add a gate under %(gate)s", { gate: label }),
    "data-control": "gate",
  });
  return [kind, k, element("span", { class: "adders" }, gate, ...events)];
}

function draw() {
  let gates = 0;
  const item = (node, parent) => {
    const label = node.name ?? (parent ? `G${++gates}` : gettext("The system fails"));
    const text = element("b", {}, parent ? gettext("%(name)s fails", { name: label }) : label);
    node.parent = parent;
    const controls = [...(node.inputs ? gateControls(node, label) : []), parent && element("span", { class: "movers" }, ...movers(node, label))];
    node.row = element("div", { class: "tree-row" }, text, ...controls);
    const below = node.inputs?.length && element("ul", {}, ...node.inputs.map((input) => item(input, node)));
    return element("li", {}, node.row, below);
  };
  holder.replaceChildren(element("ul", {}, item(top, null)));
}

export function startBuilder(data, listener) {
  const given = read(data);
  top = given.name ? { kind: "or", k: 2, inputs: [given] } : given;
  onChange = listener;
  draw();
}
