// What the editor says about each level of the sheet.

import { writeDue } from "./follow-up.js";
import { gettext, setup } from "./setup.js";
import { children, tree } from "./tree.js";

export const HINTS = {
  part: gettext("Which part?"),
  function: gettext("What must it do?"),
  mode: gettext("How can it fail?"),
  effect: gettext("What follows for the user?"),
  cause: gettext("Why does it happen?"),
  measure: gettext("What could be done?"),
};

export const ADD = {
  part: gettext("New part"),
  function: gettext("New function"),
  mode: gettext("New failure mode"),
  effect: gettext("New effect"),
  cause: gettext("New cause"),
  measure: gettext("New measure"),
  round: gettext("New round of measures"),
};

export const DELETE = {
  part: gettext("Delete the part"),
  function: gettext("Delete the function"),
  mode: gettext("Delete the failure mode"),
  effect: gettext("Delete the effect"),
  cause: gettext("Delete the cause"),
  measure: gettext("Delete the measure"),
  round: gettext("Delete the round"),
};

export const ratingName = (scale) => `${tree.scales[scale].word} ${tree.scales[scale].symbol}`;

export function fieldName(level, field) {
  if (field === "text") return setup.headings[level] ?? gettext("Control");
  if (!tree.scales[field]) return setup.panelHeadings[field] ?? "";
  const name = ratingName(field);
  return level === "round" ? gettext("%(rating)s after the measures", { rating: name }) : name;
}

export const valueInWords = (field, value) => (field === "status" ? setup.statuses[value] : field === "due" ? value && writeDue(value) : value);

export const PRIORITIES = { H: gettext("High"), M: gettext("Medium"), L: gettext("Low") };

/** Such as "315 → 140 → 60". Empty until a round has an RPN. */
export function wayDown(cause) {
  const rpns = [cause, ...children(cause, "round")].map((node) => node.results.rpn).filter(Boolean);
  return rpns.length > 1 ? rpns.join(" → ") : "";
}

export function whatItTakes(needed) {
  if (needed === 1) return "1";
  return needed ? gettext("%(rating)s or lower", { rating: needed }) : gettext("not enough alone");
}

export const HOW_TO_LOWER = {
  occurrence: gettext("Prevent the cause: a stronger design, a better process or timely maintenance."),
  severity: gettext("Limit the harm: a guard, a backup or a design that fails safely."),
  detection: gettext("Find it in time: a sensor, a test or an inspection."),
};
