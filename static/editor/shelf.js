// What is not saved yet is kept in the browser, so that it survives a reload.

import { setup } from "./setup.js";

export const storage = { works: true };

/** One key for each item, so that two tabs on one sheet do not overwrite each other's. */
export function shelf(name) {
  const prefix = `fmea:${setup.user}:${setup.state.sheet.id}:${name}:`;
  const attempt = (action) => {
    try {
      return action();
    } catch {
      storage.works = false; // full, or switched off
      return [];
    }
  };
  const items = () =>
    Object.keys(localStorage)
      .filter((key) => key.startsWith(prefix))
      .map((key) => JSON.parse(localStorage.getItem(key)));
  return {
    put: (id, item) => attempt(() => localStorage.setItem(prefix + id, JSON.stringify(item))),
    drop: (id) => attempt(() => localStorage.removeItem(prefix + id)),
    all: () => attempt(items),
  };
}
