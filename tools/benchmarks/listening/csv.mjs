/** CSV in which text stays text when a spreadsheet opens it. */

/** @param {Record<string, string | number | null>[]} records All with the same fields. */
export function toCsv(records) {
  const lines = [Object.keys(records[0]), ...records.map((record) => Object.values(record).map(cell))];
  const text = lines.map((cells) => `${cells.join(",")}\r\n`).join("");
  // Excel needs a byte order mark to read UTF-8. Other readers trip on it, so plain ASCII goes without.
  return /\P{ASCII}/u.test(text) ? `\uFEFF${text}` : text;
}

/** @param {string | number | null} value */
function cell(value) {
  if (typeof value !== "string") return String(value ?? "");
  const isFormula = /^\s*[=+\-@]/.test(value.normalize("NFKC"));
  return `"${isFormula ? "'" : ""}${value.replaceAll('"', '""')}"`;
}
