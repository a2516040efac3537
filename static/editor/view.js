// Searching, filtering and ranking. A view is worked out when it is asked for and then stands
// still, so that no row moves or vanishes while someone types in it.

import { setAttribute, setText } from "./dom.js";
import { fold, foldedValue } from "./folding.js";
import { ROW_LEVELS, allRows, options } from "./layout.js";
import { emit, gettext, on } from "./setup.js";
import { children, levelsBelow, tree } from "./tree.js";
import { ratingName } from "./words.js";

const form = document.getElementById("view");
const toggle = document.getElementById("view-toggle");
const sorters = document.querySelectorAll(".sorter");
const FILTERS = ["q", "part", "band", "order", "occurrence", "severity"];
const UNRATED = "-";

let places = null; // by each cause that was there: its place in the view, or null if left out

export const isFlat = () => places !== null;

export const TEXT_FIELDS = ["text", "system_text", "rationale", "owner", "notes"];

const withBelow = (node) => [node, ...levelsBelow(node.level).flatMap((level) => children(node, level).flatMap(withBelow))];

/** All that a row holds, with its controls and measures. */
export const nodesOf = (row) => [...ROW_LEVELS.slice(0, -1).map((level) => row[level]), ...withBelow(row.cause)];

function factsOf({ cause, effect }, after) {
  const { rpn, band, final_rpn, final_band, final_ratings } = cause.results;
  if (after) return { rpn: final_rpn, band: final_band, ...final_ratings };
  return { rpn, band, occurrence: cause.values.occurrence, severity: effect.values.severity };
}

function matches(row, wanted) {
  const facts = factsOf(row, wanted.state);
  if (wanted.part && row.part.id !== wanted.part) return false;
  if (wanted.band && (facts.band ?? UNRATED) !== wanted.band) return false;
  if (["occurrence", "severity"].some((name) => wanted[name] && facts[name] !== Number(wanted[name]))) return false;
  if (!wanted.q) return true;
  const nodes = nodesOf(row);
  return fold(wanted.q).split(/\s+/).every((word) => nodes.some((node) => TEXT_FIELDS.some((field) => foldedValue(node, field).includes(word))));
}

/** The rows to draw. One that was added since follows the row that it follows in the sheet. */
export function inView(rows) {
  if (!places) return rows;
  let place = -1;
  const placed = rows.flatMap((row) => {
    if (places.get(row.cause) === null) return [];
    place = places.get(row.cause) ?? place;
    return [[place, row]];
  });
  return placed.sort(([one], [other]) => one - other).map(([, row]) => row);
}

function remember(wanted) {
  const query = new URLSearchParams(Object.entries(wanted).filter(([, value]) => value));
  history.replaceState(null, "", `${location.pathname}${query.size ? `?${query}` : ""}${location.hash}`);
}

function work() {
  const wanted = Object.fromEntries(new FormData(form));
  const rows = FILTERS.some((name) => wanted[name].trim()) && allRows();
  places = null;
  let summary = "";
  if (rows) {
    const found = rows.filter((row) => matches(row, wanted));
    const rpnOf = (row) => factsOf(row, wanted.state).rpn ?? 0;
    if (wanted.order) found.sort((one, other) => rpnOf(other) - rpnOf(one));
    places = new Map(rows.map((row) => [row.cause, null]));
    found.forEach((row, place) => places.set(row.cause, place));
    const ratings = ["occurrence", "severity"].filter((name) => wanted[name]);
    const counts = gettext("Rows: %(found)s of %(all)s", { found: found.length, all: rows.length });
    summary = [...ratings.map((name) => `${ratingName(name)} = ${wanted[name]}`), counts].join(" · ");
  }
  options.priority = Boolean(wanted.priority) && tree.scales.top === 10;
  for (const part of document.querySelectorAll("[data-priority]")) part.hidden = !options.priority;
  setText(document.getElementById("view-summary"), summary);
  document.getElementById("view-clear").hidden = !places;
  document.getElementById("view-again").hidden = true;
  for (const sorter of sorters) setAttribute(sorter.closest("th"), "aria-sort", isSortedBy(sorter) && "descending");
  remember(wanted);
}

const isSortedBy = ({ value }) => form.elements.order.value && form.elements.state.checked === (value === "after");

function apply() {
  work();
  document.querySelector(".scroller").scrollTop = 0;
  emit("structure");
  emit("view");
}

export function clearView({ closing } = {}) {
  const wasFlat = isFlat();
  for (const name of FILTERS) form.elements[name].value = "";
  if (closing) showBar(false);
  if (wasFlat) apply();
  if (closing) emit("back-to-cursor");
}

export function openSearch() {
  showBar(true);
  form.elements.q.focus();
}

function offer(select, choices) {
  const chosen = select.value;
  const made = choices.map(([value, label]) => new Option(label, value));
  select.replaceChildren(select.options[0], ...made);
  select.value = choices.some(([value]) => value === chosen) ? chosen : "";
}

function offerChoices() {
  const parts = children(tree.root, "part");
  const bands = Object.entries(tree.scales.bands).map(([key, band]) => [key, band.name]);
  offer(form.elements.part, parts.map((part, index) => [part.id, `${index + 1} ${part.values.text.slice(0, 40)}`]));
  offer(form.elements.band, [...bands.reverse(), [UNRATED, gettext("Not rated yet")]]);
  document.getElementById("priority-switch").hidden = tree.scales.top !== 10;
}

function showBar(shown) {
  form.hidden = !shown;
  toggle.setAttribute("aria-expanded", String(shown));
}

/** Start with the view that the address asks for. */
export function startView() {
  offerChoices();
  for (const [name, value] of new URLSearchParams(location.search)) {
    const input = form.elements.namedItem(name);
    if (input?.type === "checkbox") input.checked = true;
    else if (input) input.value = input.options && ![...input.options].some((one) => one.value === value) ? "" : value;
  }
  work();
  showBar(Boolean(location.search));
}

// A filter that cannot be seen looks like lost rows.
toggle.addEventListener("click", () => (form.hidden ? openSearch() : clearView({ closing: true })));
for (const sorter of sorters) {
  sorter.addEventListener("click", () => {
    const isOn = !isSortedBy(sorter);
    form.elements.order.value = isOn ? "rpn" : "";
    form.elements.state.checked = isOn && sorter.value === "after";
    showBar(true);
    apply();
  });
}
form.addEventListener("focusin", ({ relatedTarget }) => form.contains(relatedTarget) || offerChoices());
form.addEventListener("input", ({ target }) => target.name && apply());
form.addEventListener("submit", (event) => {
  event.preventDefault();
  apply();
});
document.getElementById("view-clear").addEventListener("click", () => {
  clearView();
  emit("back-to-cursor");
});
on("submitted", () => (document.getElementById("view-again").hidden = !places));
on("all-results", (ids) => (places ? apply() : emit("results", ids)));
