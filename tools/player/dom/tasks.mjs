/** @type {(() => void)[]} */
const waitingTasks = [];
/** @type {MessageChannel | undefined} */
let taskChannel;

/**
 * Run something in a task of its own, in turn. Messages, unlike timers, are not held back in a hidden tab.
 * @param {() => void} task
 */
export function queueTask(task) {
  if (!taskChannel) {
    taskChannel = new MessageChannel();
    taskChannel.port1.onmessage = () => waitingTasks.shift()?.();
  }
  waitingTasks.push(task);
  taskChannel.port2.postMessage(null);
}
