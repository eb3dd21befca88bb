/** @import { Opened } from "./opener.mjs" */
import { Ringlet } from "../ringlet.mjs";
import { ui } from "./elements.mjs";
import { showError } from "./message.mjs";

const DOWNLOAD_MILLISECONDS = 60_000; // nothing tells when the browser has taken the bytes

/**
 * Hand the browser the file as the slider cuts it. The simulated loss is left out.
 * @param {Opened} opened
 */
export async function saveCut({ source, bytes, player }) {
  const { bytes: most, kbps } = player.cutStep;
  const name = savedName(source.file.name, kbps);
  try {
    const saved = new Blob([await Ringlet.cut(bytes, { maxBytes: Math.max(most, 1) })], {
      type: "application/octet-stream", // for a type that it knows, a browser may add an extension
    });
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(saved), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_MILLISECONDS);
    source.isUnsaved = false;
    ui.saved.textContent = `Sent to your downloads: ${name}, ${sizeInWords(saved.size)}.`;
  } catch (error) {
    showError(`save ${name}`, error);
  }
}

/**
 * The rate tells several cuts apart, and from the file that they came from.
 * @param {string} name
 * @param {number} kbps
 */
function savedName(name, kbps) {
  const stem = name.replace(/\.[a-z\d]{1,5}$/i, "").replace(/-[\d.]+kbps$/, "");
  return `${stem || "speech"}-${Number(kbps.toFixed(1))}kbps.rlt`;
}

/** @param {number} bytes */
function sizeInWords(bytes) {
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
