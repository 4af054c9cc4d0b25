/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Polygons } from "../../../core/mod.ts";
import { Problem } from "../ui/controls.tsx";
import { inspectInWorker } from "./file_jobs.ts";

/** Says why some polygons cannot be printed, once a worker has found out. Give it a new `key` to check again. */
export function PrintWarning({ polygons }: { polygons: () => Polygons }): JSX.Element {
  const problems = useSignal<string[]>([]);
  useEffect(() => {
    const leaving = new AbortController();
    // If the check fails here, writing the file still reports the same problems.
    inspectInWorker(polygons(), { signal: leaving.signal }).then(
      (found) => problems.value = found.problems,
      () => {},
    );
    return () => leaving.abort();
  }, []);
  const text = `This may not print. ${
    problems.value.join(" ")
  } “Check for printing” in the Solid menu selects the places.`;
  return <Problem text={problems.value.length > 0 ? text : undefined} />;
}
