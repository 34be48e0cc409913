// Writes and reads numbers in the reader's language.
import { LOCALE, SETUP } from "../setup.js";

/** @param {number} value */
export function formatNumber(value) {
  const digits =
    value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: value < 1 ? 2 : 3 };
  return value.toLocaleString(LOCALE, digits);
}

/** @param {number} share */
export const formatPercent = (share) => `${formatNumber(100 * share)}%`;

/** @param {number} value */
export const formatMoney = (value) =>
  value.toLocaleString(LOCALE, { style: "currency", currency: "BRL" });

/** A number as the user would type it into an input. @param {number | null} [value] */
export const inputText = (value) =>
  value?.toLocaleString(LOCALE, { useGrouping: false, maximumFractionDigits: 6 }) ?? "";

/** Returns null for a blank, and NaN for text that is not a number or is ambiguous. In Portuguese,
 * "1.500" may mean 1500 or 1.5, so it is read only where a `whole` number is expected.
 * @param {string} text @param {{ whole?: boolean, lang?: string }} [options] */
export function parseNumber(text, { whole, lang = SETUP.lang } = {}) {
  const bare = text.replace(/^R\$|%$|\s/g, "");
  const [thousands, decimal] = lang === "pt" ? ".," : ",.";
  if (!bare) return null;
  if (new RegExp(`^[1-9]\\d{0,2}([${thousands}]\\d{3})+([${decimal}]\\d+)?$`).test(bare)) {
    const isAmbiguous = !whole && bare.split(/[.,]/).length === 2;
    return isAmbiguous ? NaN : Number(bare.replaceAll(thousands, "").replace(",", "."));
  }
  return /^(\d+[.,]?\d*|[.,]\d+)$/.test(bare) ? Number(bare.replace(",", ".")) : NaN;
}
