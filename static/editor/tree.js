// The editor's copy of the sheet: what the server last said, with our unsent steps on top.
//
// An empty cell stands for a ghost: a node that has its id already, and is added when someone
// types there. Nothing is computed here; RPN and bands come from the server as results.

import { derivedId, newId } from "./ids.js";
import { setup } from "./setup.js";

const { levels } = setup;
const NAMES = Object.keys(levels);
const BELOW = Object.fromEntries(
  NAMES.map((name) => [name, NAMES.filter((other) => levels[other].parent === name)]),
);
const spareGhosts = new Map();

export const tree = {
  nodes: new Map(),
  deletedIds: new Set(),
  held: new Set(), // shown even if deleted, because someone is typing in them
  root: null,
  revision: 0,
  scales: null,
};

export const levelsBelow = (level) => BELOW[level];

function makeNode(level, id, parent) {
  const values = { ...levels[level].blank };
  const node = { id, level, parent, values, results: {}, lists: {}, ghost: false, deleted: false, stored: null, ghosts: null, folded: null, row: null };
  tree.nodes.set(id, node);
  return node;
}

function listOf(parent, level) {
  return (parent.lists[level] ??= []);
}

const NONE = [];
const isShown = (node) => !node.deleted || tree.held.has(node);

/** Mostly the list itself, since a long sheet asks for thousands. It must not be changed. */
export function children(parent, level) {
  const list = parent.lists[level] ?? NONE;
  return list.every(isShown) ? list : list.filter(isShown);
}

export function allOf(level) {
  const { parent } = levels[level];
  return parent ? allOf(parent).flatMap((node) => children(node, level)) : [tree.root];
}

export function lineage(node) {
  return node ? [...lineage(node.parent), node] : [];
}

export const isDeleted = (node) => lineage(node).some((one) => one.deleted);
export const above = (node, level) => lineage(node).find((one) => one.level === level);

export const isBlank = (node) =>
  Object.entries(node.values).every(([field, value]) => value === levels[node.level].blank[field]) &&
  BELOW[node.level].every((level) => children(node, level).every(isBlank));

/** The ghost in the empty cell where this parent's first child would be. */
export function ghostOf(parent, level) {
  const kept = parent.ghosts?.[level]; // deriving an id is too slow to repeat for a whole sheet
  if (kept?.ghost) return kept;
  return ((parent.ghosts ??= {})[level] = nextGhost(parent, level));
}

function nextGhost(parent, level) {
  for (let attempt = 1; ; attempt++) {
    const id = derivedId(parent.id, attempt * NAMES.length + NAMES.indexOf(level));
    const known = tree.nodes.get(id);
    if (known?.ghost) return known;
    if (!known && !tree.deletedIds.has(id)) {
      return Object.assign(makeNode(level, id, parent), { ghost: true });
    }
  }
}

/** The ghost of one more child. Its id is random: two people there mean two different rows. */
export function spareOf(parent, level) {
  const key = `${parent.id}:${level}`;
  if (!spareGhosts.get(key)?.ghost) {
    spareGhosts.set(key, Object.assign(makeNode(level, newId(), parent), { ghost: true }));
  }
  return spareGhosts.get(key);
}

export function childrenOrGhost(parent, level) {
  const found = children(parent, level);
  return found.length ? found : [ghostOf(parent, level)];
}

/** The branch as a document holds it, with new ids. */
export function copyOf(node) {
  const lists = BELOW[node.level].map((level) => [
    levels[level].plural,
    children(node, level).map(copyOf),
  ]);
  return { id: newId(), ...node.values, ...Object.fromEntries(lists) };
}

function attach(node, parent, after = "last") {
  if (node.parent) {
    node.parent.lists[node.level] = listOf(node.parent, node.level).filter((one) => one !== node);
  }
  node.parent = parent;
  const list = listOf(parent, node.level);
  const following = list.findIndex((one) => one.id === after) + 1;
  list.splice(after === "first" ? 0 : following || list.length, 0, node);
}

/** Follow the server's order. Nodes that it does not list keep their place. */
function reorder(parent, level, ordered) {
  const listed = new Set(ordered);
  listOf(parent, level).forEach((node, index) => {
    if (!listed.has(node) && node.parent === parent) ordered.splice(index, 0, node);
  });
  parent.lists[level] = ordered;
}

function absorb(level, data, parent, isStored = true) {
  const node = tree.nodes.get(data.id) ?? makeNode(level, data.id, parent);
  if (node.parent !== parent) attach(node, parent);
  node.ghost = node.deleted = false;
  node.results = data;
  for (const field in node.values) if (field in data) node.values[field] = data[field];
  if (isStored) node.stored = { ...node.values };
  for (const below of BELOW[level]) {
    const listed = data[levels[below].plural] ?? [];
    if (!node.lists[below]) {
      if (listed.length) node.lists[below] = listed.map((child) => absorb(below, child, node, isStored));
      continue;
    }
    for (const child of listOf(node, below)) child.deleted = true;
    reorder(node, below, listed.map((child) => absorb(below, child, node, isStored)));
  }
  return node;
}

/** Take in what the server sent. Returns whether rows may have come, gone or moved. */
export function merge(update) {
  tree.revision = update.revision;
  for (const id of update.deleted) tree.deletedIds.add(id);
  if (update.sheet) {
    tree.root = absorb("sheet", update.sheet, null);
    tree.scales = update.scales;
  }
  for (const [id, field, value] of update.values ?? []) {
    const node = tree.nodes.get(id);
    if (node) (node.stored ??= {})[field] = node.values[field] = value;
  }
  for (const [level, parentId, data] of update.branches ?? []) {
    const parent = tree.nodes.get(parentId);
    const node = parent && absorb(level, data, parent);
    if (node && !listOf(parent, level).includes(node)) attach(node, parent);
  }
  for (const id of update.deleted) {
    const node = tree.nodes.get(id);
    if (node) Object.assign(node, { deleted: true, ghost: false });
  }
  for (const [level, parentId, ids] of update.orders ?? []) {
    const parent = tree.nodes.get(parentId);
    const known = ids.map((id) => tree.nodes.get(id)).filter((one) => one?.parent === parent);
    if (parent) reorder(parent, level, known);
  }
  for (const [id, results] of Object.entries(update.results ?? {})) {
    if (tree.nodes.has(id)) tree.nodes.get(id).results = results;
  }
  return Boolean(update.sheet || update.orders.length);
}

/** Do what the server will do. A step can be done again after each update. */
export function applyStep(step) {
  const node = tree.nodes.get(step.id);
  const parent = tree.nodes.get(step.parent);
  if (step.action === "add" && parent && (!node || node.ghost || node.deleted)) {
    const content = { ...node?.values, ...step.content, id: step.id };
    attach(absorb(step.level, content, parent, false), parent, step.after);
  } else if (node && step.action === "set") node.values[step.field] = step.value;
  else if (node && step.action === "move" && parent) {
    const siblings = children(node.parent, node.level);
    node.cameFrom = { parent: node.parent.id, after: siblings[siblings.indexOf(node) - 1]?.id ?? "first" };
    attach(node, parent, step.after);
  } else if (node && step.action === "delete") node.deleted = true;
  else if (node && step.action === "restore") for (const one of lineage(node)) one.deleted = false;
}
