// @ts-check
// Sets up htmx for every page, and lets a script send a request through one of the page's forms.

import { byId } from "./templates.js";

/**
 * @typedef {object} Reply
 * @property {number} status 0 if the server was not reached
 * @property {any} result the JSON that came beside the fragments, or null
 * @property {string} message why the server refused, if it said so
 */

const RESULT = /^<script id="result" type="application\/json">(.*?)<\/script>/s;
const LARGE = 100_000; // past this, URL encoding would triple the size of Cyrillic text

export const user = document.body.dataset.user ?? "";

/** htmx reads the page at this moment, so an earlier trigger would be lost. */
const ready = new Promise((resolve) => document.addEventListener("DOMContentLoaded", resolve));

/**
 * @param {EventTarget} target
 * @param {string} name
 * @param {(detail: any) => void} listener
 * @param {AddEventListenerOptions} [options]
 */
export function onHtmx(target, name, listener, options) {
  target.addEventListener(
    `htmx:${name}`,
    (event) => listener(/** @type {CustomEvent} */ (event).detail),
    options,
  );
}

/**
 * Fire an event that the element's `hx-trigger` names.
 * @param {Element} element
 * @param {string} name
 */
export async function trigger(element, name) {
  await ready;
  element.dispatchEvent(new Event(name));
}

/** The token is read anew each time, because a new login changes it. */
function headers() {
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";
  return { "X-CSRFToken": token, "X-FMEA-User": user };
}

/** @param {XMLHttpRequest} xhr */
function messageIn(xhr) {
  if (xhr.status < 400) return "";
  try {
    return JSON.parse(xhr.response).message ?? "";
  } catch {
    const page = new DOMParser().parseFromString(xhr.response, "text/html");
    return page.getElementById("why")?.textContent ?? "";
  }
}

/** @type {WeakMap<Element, Promise<Reply>>} */
const lastRequests = new WeakMap();

/**
 * Send the values through a form that has `hx-trigger="flush"`, after its earlier requests.
 * `onResult` runs before the fragments are swapped in, and can return false to drop them.
 * @param {HTMLElement} form
 * @param {Record<string, string | number>} values
 * @param {{ url?: string, onResult?: (result: any) => boolean }} [options]
 * @returns {Promise<Reply>}
 */
export function request(form, values, { url, onResult } = {}) {
  /** @param {(reply: Reply) => void} resolve */
  const exchange = (resolve) => {
    const finished = new AbortController();
    const options = { signal: finished.signal };
    let result = /** @type {any} */ (null);
    /** @param {any} config */
    const configure = (config) => {
      config.path = url ?? config.path;
      for (const [name, value] of Object.entries(values)) config.formData.set(name, value);
    };
    /** @param {any} swap */
    const receive = (swap) => {
      result = JSON.parse(swap.serverResponse.match(RESULT)?.[1] ?? "null");
      swap.shouldSwap = Boolean(result) && (onResult?.(result) ?? true);
    };
    /** @param {{ xhr: XMLHttpRequest }} detail */
    const finish = ({ xhr }) => {
      finished.abort();
      resolve({ status: xhr.status, result, message: messageIn(xhr) });
    };
    onHtmx(form, "configRequest", configure, options);
    onHtmx(form, "beforeSwap", receive, options);
    onHtmx(form, "afterRequest", finish, options);
    const isLarge = Object.values(values).some((value) => String(value).length > LARGE);
    form.setAttribute("hx-encoding", isLarge ? "multipart/form-data" : "unset");
    trigger(form, "flush");
  };
  const reply = Promise.resolve(lastRequests.get(form)).then(() => new Promise(exchange));
  lastRequests.set(form, reply);
  return reply;
}

/**
 * The only request that htmx does not make, because it must outlive the page.
 * @param {string} url
 * @param {Record<string, string | number>} values
 */
export function sendWhileClosing(url, values) {
  const body = new URLSearchParams(Object.entries(values).map(([key, value]) => [key, `${value}`]));
  const all = { ...headers(), "HX-Request": "true" };
  fetch(url, { method: "POST", headers: all, body, keepalive: true }).catch(() => {});
}

/**
 * A failed request shows the notice that `data-on-error` names. If that is empty, a script copes.
 * @param {Element} source
 */
function noticeFor(source) {
  const id = source.closest("[data-on-error]")?.getAttribute("data-on-error") ?? "request-error";
  return id ? byId(id) : null;
}

/** @param {{ elt: Element, xhr: XMLHttpRequest }} detail */
function showFailure({ elt, xhr }) {
  const notice = noticeFor(elt);
  if (!notice) return;
  const message = messageIn(xhr);
  const cause = xhr.status === 401 ? "login" : message ? "refused" : "offline";
  for (const part of notice.querySelectorAll("[data-cause]")) {
    const partCause = part.getAttribute("data-cause");
    part.toggleAttribute("hidden", partCause !== cause);
    if (partCause === "refused") part.textContent = message;
  }
  notice.hidden = false;
}

onHtmx(document, "configRequest", (config) => {
  Object.assign(config.headers, headers());
  config.formData.delete("csrfmiddlewaretoken");
});

onHtmx(document, "beforeOnLoad", ({ elt, xhr, requestConfig }) => {
  if (xhr.status >= 300 || xhr.status === 202) return; // 202: put off before any check
  noticeFor(elt)?.setAttribute("hidden", "");
  // The same person is logged in, so ordinary forms can have the new token too.
  for (const input of document.querySelectorAll('input[name="csrfmiddlewaretoken"]')) {
    input.setAttribute("value", requestConfig.headers["X-CSRFToken"]);
  }
});

for (const name of ["responseError", "sendError", "timeout"]) onHtmx(document, name, showFailure);

// htmx's own history is off, since it would keep pages in a shared computer's storage.
onHtmx(document, "replacedInHistory", ({ path }) => history.replaceState(null, "", path));
