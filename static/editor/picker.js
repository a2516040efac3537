// A rating's scale in words, shown while its cell has the focus.

import { fromTemplate } from "../templates.js";
import { readText } from "./caret.js";
import { placeNear } from "./dom.js";
import { isRating } from "./fields.js";
import { cursorPlace } from "./selection.js";
import { gettext, on, phone } from "./setup.js";
import { lines } from "./table.js";
import { tree } from "./tree.js";
import { enter } from "./typing.js";
import { HOW_TO_LOWER, whatItTakes } from "./words.js";

const picker = document.getElementById("picker");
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

function targetInWords() {
  const needed = input.node.level === "round" && startOfRound().needed;
  if (!needed) return null;
  const values = { threshold: tree.scales.threshold, rating: whatItTakes(needed[input.field]) };
  return `${HOW_TO_LOWER[input.field]} ${gettext("To get under %(threshold)s by this rating: %(rating)s.", values)}`;
}

function markRatings() {
  const before = input.node.level === "round" && ratingBefore();
  for (const number of picker.querySelectorAll("button")) {
    number.setAttribute("aria-pressed", String(readText(input).trim() === number.value));
    if (Number(number.value) !== before) continue;
    number.className = "before";
    Object.assign(number.closest("li").querySelector("mark"), { hidden: false, textContent: gettext("before: %(rating)s", { rating: before }) });
  }
}

function place() {
  if (picker.hidden) return;
  if (phone.matches) return dock();
  const tr = input.closest("#rows") && lines.get(cursorPlace()?.line)?.tr;
  const anchor = (tr || input).getBoundingClientRect();
  placeNear(picker, anchor, besideRatings());
  // It stands beside the ratings, so it may as well rise to show all its levels.
  if (picker.scrollHeight > picker.clientHeight) placeNear(picker, { top: innerHeight, bottom: innerHeight }, besideRatings());
}

/** On a phone it stands at the foot of the screen, above the keyboard. */
function dock() {
  const { offsetTop, height } = window.visualViewport;
  picker.style.maxHeight = `${Math.round(height * 0.42)}px`;
  picker.style.top = `${offsetTop + height - picker.offsetHeight - 4}px`;
  picker.style.left = "4px";
}

/** Scroll the whole card clear of it if there is room, and else at least the rating. */
function uncover() {
  if (picker.hidden || !phone.matches) return;
  const [card, own] = [input.closest("tr, .item"), input.closest("td")].map((one) => (one ?? input).getBoundingClientRect());
  const edge = picker.getBoundingClientRect().top - 8;
  const bottom = card.height < edge - window.visualViewport.offsetTop ? card.bottom : own.bottom;
  if (bottom > edge) (input.closest("#drawer") ?? window).scrollBy(0, bottom - edge);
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
  picker.replaceChildren(fromTemplate(`picker-${input.field}`, { target: targetInWords() }));
  markRatings();
  picker.hidden = false;
  input.setAttribute("aria-describedby", "picker");
  place();
  setTimeout(uncover, 50); // after the tap's click, which would else land on something else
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
picker.addEventListener("click", ({ target }) => {
  const rating = target.closest("[data-pick]")?.dataset.pick;
  if (rating) pick(rating);
});
picker.addEventListener("mousedown", (event) => event.preventDefault());
document.addEventListener("scroll", ({ target }) => target !== picker && place(), true);
window.visualViewport.addEventListener("resize", () => {
  place();
  uncover();
});
on("cursor", place);
on("range", () => closePicker());
on("typed", (typedIn) => typedIn === input && open());
// Once the rating is in, the picker has done its job and would only hide the next rows.
on("submitted", ({ steps: [step] }) => input && step.field === input.field && step.value && closePicker());

/** Returns whether it was open. */
export function closePicker() {
  const wasOpen = !picker.hidden;
  picker.hidden = true;
  return wasOpen;
}
