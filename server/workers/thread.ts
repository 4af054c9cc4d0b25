/** Calls the methods of an object that lives in a worker. */
import type { RequestErrorCode } from "../../core/mod.ts";
import { messageOf, RequestError } from "../http/request_error.ts";

type Request = [id: number, method: string, args: unknown[]];
type Failure = { message: string; code?: RequestErrorCode; stack?: string };
type Reply = [id: number, value: unknown, failure?: Failure];

type Arguments<Method> = Method extends (...args: infer List) => unknown ? List : never;
type Result<Method> = Method extends (...args: never[]) => infer Value ? Awaited<Value> : never;

/** How long a call has run before it may be cancelled. */
const CANCEL_DELAY_MS = 5000;

export class Thread<Methods> {
  readonly #worker: Worker;
  readonly #pending = new Map<number, PromiseWithResolvers<unknown>>();
  #nextId = 0;
  #stopped: Error | undefined;

  /** The worker's module must call {@linkcode answerCalls}. */
  constructor(worker: Worker) {
    this.#worker = worker;
    worker.onmessage = ({ data: [id, value, failure] }: MessageEvent<Reply>) => {
      const call = this.#pending.get(id);
      this.#pending.delete(id);
      if (!failure) call?.resolve(value);
      else if (failure.code) call?.reject(new RequestError(failure.code, failure.message));
      else call?.reject(Object.assign(new Error(failure.message), { stack: failure.stack }));
    };
    worker.onerror = (event) => {
      event.preventDefault();
      this.stop(new Error(`A worker failed: ${event.message}`));
    };
  }

  get isStopped(): boolean {
    return this.#stopped !== undefined;
  }

  call<Name extends keyof Methods & string>(
    method: Name,
    args: Arguments<Methods[Name]>,
    transfer: Transferable[] = [],
  ): Promise<Result<Methods[Name]>> {
    if (this.#stopped) return Promise.reject(this.#stopped);
    const id = this.#nextId++;
    const call = Promise.withResolvers<unknown>();
    this.#worker.postMessage([id, method, args] satisfies Request, transfer);
    this.#pending.set(id, call);
    return call.promise as Promise<Result<Methods[Name]>>;
  }

  /**
   * Waits for a call, unless it is a long one whose caller has gone. A worker cannot be interrupted, only ended, which
   * costs every room that it holds its mesh. So an ordinary call always runs to its end.
   */
  async unlessAborted<T>(request: { signal: AbortSignal }, call: () => Promise<T>): Promise<T> {
    const cancel = (): void =>
      this.stop(new RequestError("invalid-request", "The caller went away, so the work was cancelled."));
    let signal: AbortSignal | undefined;
    const timer = setTimeout(() => {
      // Not read sooner, since Deno prints a notice when a request succeeds whose signal was read.
      signal = request.signal;
      if (signal.aborted) cancel();
      else signal.addEventListener("abort", cancel);
    }, CANCEL_DELAY_MS);
    try {
      return await call();
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", cancel);
    }
  }

  /** Ends the worker at once. Calls in progress, and later ones, reject with `reason`. */
  stop(reason: Error): void {
    this.#stopped ??= reason;
    this.#worker.terminate();
    for (const call of this.#pending.values()) call.reject(reason);
    this.#pending.clear();
  }
}

/** The worker's side of a {@linkcode Thread}. A {@linkcode RequestError} arrives as one. */
export function answerCalls(methods: object): void {
  const scope = self as unknown as Pick<Worker, "onmessage" | "postMessage">;
  scope.onmessage = async ({ data: [id, method, args] }: MessageEvent<Request>) => {
    try {
      const value: unknown = await Reflect.apply(Reflect.get(methods, method), methods, args);
      scope.postMessage([id, value] satisfies Reply);
    } catch (error) {
      const code = error instanceof RequestError ? error.code : undefined;
      const stack = error instanceof Error ? error.stack : undefined;
      scope.postMessage([id, undefined, { message: messageOf(error), code, stack }] satisfies Reply);
    }
  };
}
