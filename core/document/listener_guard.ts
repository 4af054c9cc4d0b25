/**
 * Keeps a throwing listener from jamming a Yjs document.
 *
 * Yjs 13 finishes a transaction by emitting events such as `update`, and then empties its list of unfinished
 * transactions. If a listener throws, the list is never emptied. Every later transaction then waits behind it and emits
 * nothing, so edits are neither sent nor applied, and no error says so.
 */
import * as Y from "yjs";

const guarded = new WeakSet<Y.Doc>();

/**
 * From now on, what a listener of `ydoc` throws is held until the transaction has finished and every listener has run.
 * It then reaches the code that made the transaction, as it would have without this.
 */
export function guardListeners(ydoc: Y.Doc): void {
  if (guarded.has(ydoc)) return;
  guarded.add(ydoc);
  const errors = new Set<unknown>();
  ydoc.emit = (name, args): void => {
    for (const listener of [...ydoc._observers.get(name) ?? []]) {
      try {
        listener(...args);
      } catch (error) {
        errors.add(error);
      }
    }
    if (errors.size === 0 || ydoc._transactionCleanups.length > 0) return;
    const thrown = [...errors];
    errors.clear();
    throw thrown.length === 1 ? thrown[0] : new AggregateError(thrown, "Listeners of a Yjs document threw.");
  };
}

/**
 * Frees a document that was jammed before it was guarded. Its listeners have missed updates, so they get its whole
 * state as one, after `catchUp` has run. A document that is only in the middle of a transaction looks the same, so the
 * check waits for the end of the task.
 */
export function freeIfJammed(ydoc: Y.Doc, catchUp: () => void): void {
  if (ydoc._transactionCleanups.length === 0) return;
  queueMicrotask(() => {
    const last = ydoc._transactionCleanups.at(-1);
    ydoc._transactionCleanups = [];
    catchUp();
    if (!last) return;
    ydoc.emit("update", [Y.encodeStateAsUpdate(ydoc), null, ydoc, last]);
    ydoc.emit("updateV2", [Y.encodeStateAsUpdateV2(ydoc), null, ydoc, last]);
  });
}
