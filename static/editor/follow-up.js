// @ts-check
// A measure's due date as it is typed.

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
