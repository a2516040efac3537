// @ts-check
// Converts the drafts that the first release left in the browser. Those of a review and of an
// exercise do not say what they last saw, so the server takes any difference for a conflict.

import { user } from "../requests.js";
import { inStorage, isStored, keysFrom, readKey, store } from "./drafts.js";

/** @typedef {Omit<import("./drafts.js").Draft, "id" | "order"> & { id?: string, order?: number }} Content */

/** @param {string} sheet */
const onSheet = (sheet) => ({ url: `/sheets/${sheet}/edits/`, page: `/sheets/${sheet}/` });

/** @param {{ value: string, working: string, tree: unknown }} answer */
const answerFields = ({ value, working, tree }) => ({
  value,
  working,
  fault_tree: JSON.stringify(tree),
});

/**
 * By the end of the key. Each gets what was stored, and the part of the key in brackets.
 * @type {[RegExp, (kept: any, where: string) => Content[]][]}
 */
const CONVERSIONS = [
  [
    /^([\w-]+):edit:/,
    ({ id, order, steps, preview }, sheet) => [{ ...onSheet(sheet), id, order, steps, preview }],
  ],
  [
    /^([\w-]+):stranded:/,
    ({ edit: { id, order, steps }, ...refusal }, sheet) => [
      { ...onSheet(sheet), id, order, steps, refusal },
    ],
  ],
  [
    /^([\w-]+):problem:/,
    ({ key, text, base, ...refusal }, sheet) => {
      const [id, field] = key.split(":");
      const steps = [{ action: "set", id, field, value: text, expected: base }];
      return [{ ...onSheet(sheet), steps, refusal }];
    },
  ],
  [
    /^([\w-]+):comment:/,
    (fields, sheet) => [{ ...onSheet(sheet), local: true, fields, text: fields.text }],
  ],
  [
    /^(\/hand-ins\/\d+\/)save\/$/,
    (/** @type {[string, string][]} */ inputs, page) =>
      inputs.map(([name, value]) => ({ url: `${page}save/`, page, fields: { name, value } })),
  ],
  [
    /^(\/assignments\/\d+\/)answer\/draft\/$/,
    (answer, page) =>
      Object.entries(answerFields(answer)).map(([name, value]) => ({
        url: `${page}answer/draft/`,
        page,
        fields: { name, value },
        text: name === "fault_tree" ? "" : undefined,
      })),
  ],
  [
    /^(\/practice\/\w+\/\d+\/)$/,
    (answer, page) => [{ url: `${page}draft/`, page, local: true, fields: answerFields(answer) }],
  ],
  [
    /^(\/diagrams\/[\w-]+\/)change\/$/,
    (/** @type {Record<string, string>[]} */ inputs, page) =>
      inputs.map(({ component, field, value, seen }) => ({
        url: `${page}change/`,
        page,
        fields: { name: component ? `${field}:${component}` : field, value, expected: seen },
      })),
  ],
];

export function convertOldDrafts() {
  const prefix = `fmea:${user}:`;
  for (const key of keysFrom(prefix)) {
    for (const [pattern, convert] of CONVERSIONS) {
      const where = key.slice(prefix.length).match(pattern)?.[1];
      const contents = where && inStorage(() => convert(readKey(key), where));
      if (!contents) continue;
      // The ids are the same each time, in case the old key has to stay.
      const drafts = contents.map((one, order) => ({ id: `${key}:${order}`, order, ...one }));
      drafts.forEach(store);
      if (drafts.every(isStored)) localStorage.removeItem(key);
    }
  }
}
