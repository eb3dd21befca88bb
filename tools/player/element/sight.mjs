// One observer for all the elements of a page that wait to be scrolled to.

/** @type {WeakMap<Element, () => void>} */
const callbacks = new WeakMap();
/** @type {IntersectionObserver | undefined} */
let observer;

/**
 * @param {Element} element
 * @param {() => void} callback Called once, when the element is in the window or near it.
 */
export function whenInSight(element, callback) {
  observer ??= new IntersectionObserver(onSighting, { rootMargin: "200px" });
  callbacks.set(element, callback);
  observer.observe(element);
}

/** @param {Element} element */
export function forgetSight(element) {
  callbacks.delete(element);
  observer?.unobserve(element);
}

/** @param {IntersectionObserverEntry[]} entries */
function onSighting(entries) {
  for (const { target } of entries.filter(({ isIntersecting }) => isIntersecting)) {
    callbacks.get(target)?.();
    forgetSight(target);
  }
}
