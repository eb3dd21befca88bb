// Colours and the font come from the page. Sizes are for a finger.
const CSS = `
:host { display: block; max-width: 40rem; }
:host([hidden]), :host(:not([controls])), [hidden] { display: none !important; }
* { box-sizing: border-box; }
#panel {
  --tint: color-mix(in srgb, currentColor 12%, transparent);
  container-type: inline-size;
  border: 1px solid color-mix(in srgb, currentColor 30%, transparent);
  border-radius: 0.5rem;
}
#bar { display: flex; align-items: center; gap: 0.25rem; padding: 0 0.25rem; }
button { border: 0; border-radius: 0.375rem; padding: 0; background: none; color: inherit; font: inherit; cursor: pointer; }
button, summary { min-height: 2.75rem; touch-action: manipulation; }
@media (hover: hover) { button:hover { background: var(--tint); } }
:focus-visible { outline: 2px solid; outline-offset: -2px; }
#bar button { flex: none; display: grid; place-items: center; width: 2.75rem; }
svg { width: 1.5rem; height: 1.5rem; fill: currentColor; }
.line { fill: none; stroke: currentColor; stroke-width: 2; stroke-linecap: round; }
.on, .active .off { display: none; }
.active .on { display: inline; }
.waiting svg { opacity: 0.4; }
input { --thumb: 1rem; display: block; width: 100%; height: 2.75rem; margin: 0; font: inherit; background: none; }
#timeline { flex: 1; min-width: 0; }
#level { flex: none; width: 5rem; margin-inline-end: 0.5rem; }
#clock, time { font-size: 0.875em; font-variant-numeric: tabular-nums; white-space: nowrap; }
#time { display: inline-block; text-align: end; }
#status { margin: 0; font-size: 0.875em; overflow-wrap: anywhere; }
#status:not(:empty) { padding: 0 0.75rem 0.625rem; }
details { border-top: 1px solid var(--tint); }
summary { padding: 0 0.75rem; line-height: 2.75rem; cursor: pointer; }
ol { position: relative; max-height: 12.5rem; margin: 0; padding: 0 0.25rem 0.25rem; overflow-y: auto; list-style: none; }
li button { display: flex; align-items: center; gap: 1rem; width: 100%; padding: 0.25rem 0.5rem; text-align: start; }
li span { unicode-bidi: isolate; margin-inline-end: auto; overflow-wrap: anywhere; }
[aria-current] { background: var(--tint); font-weight: bold; }
@container (width < 28rem) { #level { display: none; } }
@container (width < 22rem) {
  #clock { display: grid; justify-items: end; line-height: 1.2; }
}
`;

/** @type {CSSStyleSheet | undefined} */
let sheet;

/** One sheet for all the elements. */
export function hostStyle() {
  if (!sheet) (sheet = new CSSStyleSheet()).replaceSync(CSS);
  return sheet;
}
