import { ui } from "./elements.mjs";

/** @param {string} text With none, the last message goes. */
export function showWarning(text) {
  ui.message.className = "warning";
  ui.message.textContent = text;
}

/**
 * @param {string} attempt What could not be done, such as "record".
 * @param {unknown} reason
 */
export function showError(attempt, reason) {
  ui.message.className = "error";
  ui.message.textContent = `Cannot ${attempt}: ${reason instanceof Error ? reason.message : reason}.`;
  ui.message.scrollIntoView({ block: "nearest" });
}
