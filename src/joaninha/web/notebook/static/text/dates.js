// Dates are kept as text such as 2027-02-18, which sorts and compares in the order of time.
import { LOCALE, SETUP } from "../setup.js";

const DAY_MS = 86_400_000;

/** The date in the phone's own time zone. */
export const today = () =>
  new Date(Date.now() - new Date().getTimezoneOffset() * 60_000).toISOString().slice(0, 10);

/** @param {string} from @param {string} to */
export const daysBetween = (from, to) => Math.round((Date.parse(to) - Date.parse(from)) / DAY_MS);

/** @param {{ date: string }} one @param {{ date: string }} other */
export const byDate = (one, other) => one.date.localeCompare(other.date);

/** @param {string} date @param {Intl.DateTimeFormatOptions} parts */
export const formatDate = (date, parts) =>
  new Date(date).toLocaleDateString(LOCALE, { ...parts, timeZone: "UTC" });

/** The year is shown only for a date that is months away. @param {string} date */
export function shortDate(date) {
  const year = Math.abs(daysBetween(date, today())) > 150 ? "numeric" : undefined;
  const month = SETUP.lang === "pt" ? "2-digit" : "short";
  return formatDate(date, { day: "2-digit", month, year });
}
