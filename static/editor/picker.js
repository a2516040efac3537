// A rating's scale in words, shown while its cell has the focus.

import { readText } from "./caret.js";
import { button, element, placeNear } from "./dom.js";
import { isRating } from "./fields.js";
import { gettext, on, phone } from "./setup.js";
import { tree } from "./tree.js";
import { enter } from "./typing.js";
import { whatItTakes } from "./words.js";

const picker = element("div", { id: "picker", class: "picker", role: "group", hidden: "" });
document.querySelector("main").append(picker);
let input = null;

function pick(rating) {
  enter(String(rating));
  picker.hidden = true;
}

/** A round that nobody has typed into yet has no results of its own; its cause's final ones apply. */
function startOfRound() {
  const { results, parent } = input.node;
  if (results.ratings_before) return { ratings: results.ratings_before, needed: results.ratings_needed };
  return { ratings: parent.results.final_ratings, needed: parent.results.ratings_needed };
}

const ratingBefore = () => startOfRound().ratings?.[input.field];

function drawTarget() {
  const needed = input.node.level === "round" && startOfRound().needed;
  if (!needed) return "";
  const values = { threshold: tree.scales.threshold, rating: whatItTakes(needed[input.field]) };
  return element("p", {}, gettext("To get under %(threshold)s by this rating: %(rating)s.", values));
}

function drawLevel([ratings, name, description]) {
  const before = input.node.level === "round" && ratingBefore();
  const numbers = ratings.map((rating) =>
    button(String(rating), () => pick(rating), {
      tabindex: -1,
      class: rating === before && "before",
      "aria-label": `${rating}: ${name}`,
      "aria-pressed": String(readText(input).trim() === String(rating)),
    }),
  );
  const about = element("span", { class: "about" }, ` ${description}`);
  const words = element("span", {}, element("b", {}, name), description && about);
  if (ratings.includes(before)) words.append(" ", element("mark", {}, gettext("before: %(rating)s", { rating: before })));
  if (ratings.length === 1) words.addEventListener("click", () => pick(ratings[0]));
  return element("li", {}, element("span", { class: "numbers" }, ...numbers), words);
}

function place() {
  if (picker.hidden) return;
  const anchor = (input.closest("td") ?? input).getBoundingClientRect();
  const own = input.getBoundingClientRect();
  const line = { top: anchor.top, bottom: Math.min(anchor.bottom, own.bottom + 28) };
  placeNear(picker, line, phone.matches ? 0 : besideRatings());
}

/** Where the picker hides no rating and no RPN of the group that is being filled in. */
function besideRatings() {
  const edges = (selector) => document.querySelector(selector).getBoundingClientRect();
  const leftOf = (selector) => edges(selector).left - picker.offsetWidth - 4;
  if (input.closest("#drawer")) return leftOf("#drawer");
  if (input.node.level === "round") return leftOf("#rows .at-new-occurrence");
  const right = edges("#rows .at-rpn").right + 4;
  return right + picker.offsetWidth < innerWidth ? right : leftOf("#rows .at-occurrence");
}

function open() {
  const scale = tree.scales[input.field];
  picker.setAttribute("aria-label", scale.title);
  picker.replaceChildren(
    element("p", {}, element("b", {}, `${scale.title} ${scale.symbol}`)),
    element("p", { class: "muted" }, scale.direction),
    drawTarget(),
    element("ul", {}, ...scale.levels.map(drawLevel)),
  );
  picker.hidden = false;
  input.setAttribute("aria-describedby", "picker");
  place();
}

document.addEventListener("focusin", ({ target }) => {
  if (!target.field || !isRating(target.field)) return;
  input = target;
  open();
});

document.addEventListener("focusout", () => {
  input?.removeAttribute("aria-describedby");
  input = null;
  picker.hidden = true;
});

document.addEventListener("click", ({ target }) => target === input && open());
picker.addEventListener("mousedown", (event) => event.preventDefault());
document.addEventListener("scroll", ({ target }) => target !== picker && place(), true);
window.visualViewport.addEventListener("resize", place);
on("typed", (typedIn) => typedIn === input && open());
// Once the rating is in, the picker has done its job and would only hide the next rows.
on("submitted", ({ steps: [step] }) => input && step.field === input.field && step.value && closePicker());

/** Returns whether it was open. */
export function closePicker() {
  const wasOpen = !picker.hidden;
  picker.hidden = true;
  return wasOpen;
}
