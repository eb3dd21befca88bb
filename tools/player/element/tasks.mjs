/** @type {(() => void)[]} */
const waiting = [];
/** @type {MessageChannel | undefined} */
let channel;

/**
 * Run something in a task of its own, in turn. Messages, unlike timers, are not held back in a hidden tab.
 * @param {() => void} task
 */
export function queueTask(task) {
  if (!channel) {
    channel = new MessageChannel();
    channel.port1.onmessage = () => waiting.shift()?.();
  }
  waiting.push(task);
  channel.port2.postMessage(null);
}
