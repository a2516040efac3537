// What the editor says about each level of the sheet.

import { gettext, setup } from "./setup.js";
import { tree } from "./tree.js";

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

export const ratingName = (scale) => `${tree.scales[scale].word} ${tree.scales[scale].symbol}`;

export function fieldName(level, field) {
  if (field === "text") return setup.headings[level] ?? gettext("Control");
  if (!tree.scales[field]) return "";
  const name = ratingName(field);
  return level === "round" ? gettext("%(rating)s after the measures", { rating: name }) : name;
}
