/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 */
export function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return found;
}

export const ui = {
  message: element("message", HTMLElement),
  file: element("file", HTMLInputElement),
  player: element("player", HTMLElement),
  title: element("title", HTMLElement),
  band: element("band", HTMLElement),
  tags: element("tags", HTMLElement),
  picture: element("picture", HTMLElement),
  spectrogram: element("spectrogram", HTMLCanvasElement),
  topFrequency: element("top-frequency", HTMLElement),
  bars: element("bars", HTMLCanvasElement),
  playhead: element("playhead", HTMLElement),
  play: element("play", HTMLButtonElement),
  seek: element("seek", HTMLInputElement),
  time: element("time", HTMLElement),
  duration: element("duration", HTMLElement),
  loop: element("loop", HTMLInputElement),
  cut: element("cut", HTMLInputElement),
  cutNote: element("cut-note", HTMLElement),
  rate: element("rate", HTMLElement),
  lowestRate: element("lowest-rate", HTMLElement),
  fullRate: element("full-rate", HTMLElement),
  loss: element("loss", HTMLInputElement),
  lossShare: element("loss-share", HTMLElement),
  enhance: element("enhance", HTMLInputElement),
};
