// @ts-check
// A measure's due date as it is typed and shown.

const FIRST_YEAR = 1900;
const DUE_FORMS = [
  /^(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)$/,
  /^(?<day>\d\d?)\. ?(?<month>\d\d?)\. ?(?<year>\d{4})\.?$/,
];

/**
 * The ISO date for 2027-03-05 or 5.3.2027, or null if the text is no date.
 * @param {string} text
 */
export function parseDue(text) {
  const found = DUE_FORMS.map((form) => text.trim().match(form)?.groups).find(Boolean);
  if (!found) return null;
  const [year, month, day] = [Number(found.year), Number(found.month), Number(found.day)];
  const date = new Date(Date.UTC(year, month - 1, day));
  // 31 February would become a day in March.
  const exists = year >= FIRST_YEAR && date.getUTCMonth() === month - 1;
  return exists ? date.toISOString().slice(0, 10) : null;
}

/**
 * A stored date as people write it, and as the field's hint asks for it.
 * @param {string} iso
 */
export const writeDue = (iso) =>
  iso.replace(DUE_FORMS[0], (_all, year, month, day) => `${Number(day)}.${Number(month)}.${year}`);

/** @param {{ due: string | null, status: string }} measure */
export function isOverdue({ due, status }) {
  return status === "open" && Boolean(due) && new Date(`${due}T24:00`) <= new Date();
}
