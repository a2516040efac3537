// Edits wait here until the server has them. One request is under way at a time, so edits
// arrive in order and answers cannot overtake each other.

import { newId } from "./ids.js";
import { emit, gettext, setup } from "./setup.js";
import { shelf } from "./shelf.js";
import { applyStep, merge, tree } from "./tree.js";

const BATCH = 20;
const RETRY_MS = [1000, 2000, 4000, 8000];
const PATIENCE_MS = 30000;
const TROUBLES = { 0: "login", 401: "login", 403: "login" }; // 0: a redirect

const kept = shelf("edit");
const queue = kept.all().sort((one, other) => one.order - other.order);
let lastOrder = queue.at(-1)?.order ?? 0;
let busy = false;
let failures = 0;
let retrying = false;
let retryTimer;
let outOfStep = false;
let oneByOne = false;

export const outbox = {
  trouble: null,
  get waiting() {
    return queue.length;
  },
};

const changesRows = (step) => step.action !== "set" || step.field === "chosen";
const onlySet = (steps) => steps.length === 1 && steps[0].action === "set" && steps[0];

export function replay() {
  for (const edit of queue) [...edit.steps, ...edit.preview].forEach(applyStep);
}

export const isSending = () => busy;

/**
 * Show the steps at once, and send them as one edit. Returns the edit's id.
 * `preview` is what the server is expected to make of steps that only it can work out.
 */
export function submit(steps, preview = []) {
  [...steps, ...preview].forEach(applyStep);
  const edit = { id: newId(), steps: folded(steps), order: Math.max(Date.now(), lastOrder + 1) };
  Object.assign(edit, { preview, fresh: true });
  lastOrder = edit.order;
  queue.push(edit);
  kept.put(edit.id, { ...edit, fresh: false });
  if (steps.some(changesRows)) emit("structure");
  else emit("values", steps.map((step) => [step.id, step.field]));
  emit("submitted", edit);
  emit("status");
  if (!retrying) send();
  return edit.id;
}

/** A long text typed offline is one edit, not one for each pause. */
function folded(steps) {
  const [earlier, later] = [queue.at(-1)?.fresh && onlySet(queue.at(-1).steps), onlySet(steps)];
  if (!earlier || !later || earlier.id !== later.id || earlier.field !== later.field) return steps;
  kept.drop(queue.pop().id);
  return [{ ...later, expected: earlier.expected }];
}

export function csrfToken() {
  return document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";
}

function post(batch, options) {
  for (const edit of batch) edit.fresh = false;
  return fetch(setup.urls.edits, {
    method: "POST",
    redirect: "manual",
    headers: { "Content-Type": "application/json", "X-CSRFToken": csrfToken() },
    body: JSON.stringify({
      user: setup.user,
      since: outOfStep ? -1 : tree.revision,
      edits: batch.map(({ id, steps }) => ({ id, steps })),
    }),
    ...options,
  });
}

async function exchange(batch) {
  try {
    const response = await post(batch, { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (response.ok) return await response.json();
    if (response.status === 404) {
      outOfStep = false;
      return { applied: 0, refused: batch.length > 0 && { message: gettext("This was not saved.") }, gone: true };
    }
    if (response.status >= 500 || response.headers.get("Content-Type") !== "application/json") {
      return { trouble: TROUBLES[response.status] ?? "offline" };
    }
    if (!batch.length) outOfStep = false; // a viewer is not sent the sheet this way
    // The request as a whole was refused, so find the edit at fault.
    oneByOne = batch.length > 1;
    return { applied: 0, refused: batch.length === 1 && (await response.json()) };
  } catch {
    return { trouble: "offline" };
  }
}

export async function send() {
  if (busy || !(queue.length || outOfStep)) return;
  clearTimeout(retryTimer);
  busy = true;
  const answer = await exchange(queue.slice(0, oneByOne ? 1 : BATCH));
  busy = false;
  outbox.trouble = answer.trouble ?? null;
  retrying = Boolean(outbox.trouble);
  if (retrying) {
    retryTimer = setTimeout(send, RETRY_MS[failures++] ?? RETRY_MS.at(-1));
  } else {
    failures = 0;
    receive(answer);
    send();
  }
  emit("status");
}

function receive({ applied, refused, update, gone }) {
  const answered = queue.splice(0, applied + (refused ? 1 : 0));
  for (const edit of answered) kept.drop(edit.id);
  if (update?.sheet) outOfStep = false;
  if (refused) {
    const edit = answered.at(-1);
    // A cell's earlier value can be put back here. For rows, ask how things really stand.
    const set = onlySet(edit.steps);
    if (set) applyStep({ ...set, value: "present" in refused ? refused.present : set.expected });
    else outOfStep = !gone;
    emit("refused", { edit, ...refused });
  }
  if (update) takeIn(update);
  if (gone) outbox.trouble = "access";
}

export function takeIn(update) {
  const rowsChanged = merge(update);
  replay();
  if (rowsChanged || update.values.some(([, field]) => field === "chosen")) emit("structure");
  else emit("values", update.values);
  emit("results", Object.keys(update.results ?? {}));
  emit("revision");
}

/** A last try as the page goes. If it fails, the edits are sent at the next visit. */
export function sendOnLeaving() {
  if (queue.length) post(queue.slice(0, BATCH), { keepalive: true }).catch(() => {});
}
