// The tree as lines of cells. A parent's cell spans its children's lines, and a cause takes one
// line for each round. This mirrors rows.py, so that rows can be added with no server at hand.

import { phone } from "./setup.js";
import { children, childrenOrGhost, spareOf, tree } from "./tree.js";

export const ROW_LEVELS = ["part", "function", "mode", "effect", "cause"];

const column = (name, level, kind, field) => ({ name, level, kind, field });
const RATINGS = ["occurrence", "severity", "detection"];

export const COLUMNS = [
  column("row", "cause", "row"),
  column("number", "part", "number"),
  ...ROW_LEVELS.map((level) => column(level, level, "text", "text")),
  ...RATINGS.map((name) => column(name, name === "severity" ? "effect" : "cause", "rating", name)),
  column("rpn", "cause", "result"),
  column("priority", "cause", "priority"),
  column("measure", "round", "measures"),
  ...RATINGS.map((name) => column(`new-${name}`, "round", "rating", name)),
  column("new-rpn", "round", "result"),
  column("details", "cause", "details"),
];

export const options = { priority: false };

function letters(index) {
  const before = Math.floor(index / 26);
  return (before ? letters(before - 1) : "") + String.fromCharCode(97 + (index % 26));
}

/** One for each cause, with the nodes above it. Where a branch ends early, they are ghosts. */
export function allRows() {
  const rows = [];
  // Plain loops, because this runs over the whole sheet whenever a row is added.
  childrenOrGhost(tree.root, "part").forEach((part, partIndex) => {
    childrenOrGhost(part, "function").forEach((function_, index) => {
      const partNumber = partIndex + 1;
      const label = function_.ghost ? "" : partNumber + letters(index);
      for (const mode of childrenOrGhost(function_, "mode")) {
        for (const effect of childrenOrGhost(mode, "effect")) {
          for (const cause of childrenOrGhost(effect, "cause")) {
            rows.push({ part, function: function_, mode, effect, cause, partNumber, label, number: rows.length + 1, index: 0, firstLine: 0 });
          }
        }
      }
    });
  });
  return rows;
}

/** With `flat`, every row repeats its parents. A phone's card repeats at least its severity. */
export const repeatsIn = (column, flat) => flat || (column.name === "severity" && phone.matches);

export function linesOf(rows, flat = false) {
  const open = {};
  const columns = COLUMNS.filter(({ kind }) => kind !== "priority" || options.priority);
  return rows.flatMap((row) =>
    childrenOrGhost(row.cause, "round").map((round, roundIndex) => {
      const line = { row, round, roundIndex, cells: [] };
      for (const column of columns) {
        const node = column.level === "round" ? round : row[column.level];
        const key = `${column.name}:${node.id}:${repeatsIn(column, flat) ? row.cause.id : ""}`;
        if (open[column.name]?.key === key) open[column.name].span++;
        else line.cells.push((open[column.name] = { key, column, node, span: 1, line }));
      }
      return line;
    }),
  );
}

/** The empty line under the last. As in a spreadsheet, the cells left of typing mean "as above". */
export function spareLine(row) {
  if (!children(tree.root, "part").length) return null;
  const line = { row: { number: row.number + 1 }, spare: true };
  line.cells = COLUMNS.filter(({ kind }) => ["row", "number", "text"].includes(kind)).map((column) => {
    const last = row[column.level];
    if (column.kind !== "text" || last.ghost || last.deleted) {
      return { key: `spare:${column.name}`, column: { ...column, kind: "blank" }, span: 1, line };
    }
    const node = spareOf(last.parent, column.level);
    return { key: `${column.name}:${node.id}:`, column, node, span: 1, line };
  });
  return line;
}
