// @ts-check
// Parts of a page that htmx swaps while someone may be using them. They have `data-steady`.

import { onHtmx, trigger } from "./requests.js";
import { findAll } from "./templates.js";

const REST_MS = 500;
const RETRY_MS = 10_000;

/** @type {WeakMap<Element, string>} */
const lastMarkup = new WeakMap(
  findAll(document, "[data-steady]").map((pane) => [pane, pane.innerHTML.trim()]),
);

/**
 * The same markup again would only lose a click that is under way.
 * @param {Element} pane
 * @param {string} markup
 */
function isNews(pane, markup) {
  const differs = lastMarkup.get(pane) !== markup.trim();
  lastMarkup.set(pane, markup.trim());
  return differs;
}

/** @param {Element} pane */
function keepPlace(pane) {
  const controls = () => findAll(pane, "a, button");
  const focused = controls().indexOf(/** @type {HTMLElement} */ (document.activeElement));
  const wasOpen = pane.querySelector("details[open]");
  const { scrollLeft = 0, scrollTop = 0 } = pane.querySelector(".picture") ?? {};
  const restore = () => {
    pane.querySelector(".picture")?.scrollTo(scrollLeft, scrollTop);
    if (wasOpen) pane.querySelector("details")?.setAttribute("open", "");
    if (focused >= 0) (controls()[focused] ?? controls().at(-1))?.focus({ preventScroll: true });
  };
  onHtmx(pane, "afterSwap", restore, { once: true, capture: true });
}

onHtmx(document, "beforeSwap", (swap) => {
  const isSwapped = swap.shouldSwap && !swap.swapOverride;
  if (!isSwapped || !swap.target.matches("[data-steady]")) return;
  swap.shouldSwap = isNews(swap.target, swap.serverResponse);
  if (swap.shouldSwap) keepPlace(swap.target);
});

onHtmx(document, "oobBeforeSwap", (swap) => {
  if (!swap.target.matches("[data-steady]")) return;
  swap.shouldSwap = isNews(swap.target, swap.fragment.innerHTML);
});

/**
 * Returns a function that fires the element's `refresh` trigger once the changes have paused.
 * The longer the last answer took, the longer the wait, so that a big sheet leaves saves room.
 * @param {HTMLElement} source
 */
export function refresher(source) {
  let [timer, started, lastMs] = [0, 0, 0];
  const refreshSoon = (delay = Math.max(REST_MS, 3 * lastMs)) => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      started = performance.now();
      trigger(source, "refresh");
    }, delay);
  };
  onHtmx(source, "afterOnLoad", ({ elt }) => {
    if (elt === source && started) lastMs = Math.min(performance.now() - started, 3000);
    started = 0;
  });
  for (const name of ["responseError", "sendError", "timeout"]) {
    onHtmx(source, name, ({ elt }) => elt === source && refreshSoon(RETRY_MS));
  }
  return refreshSoon;
}
