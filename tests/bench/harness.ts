/** What every benchmark shares: rows, medians and the table. */

/** One line of the table. Figures are text with their units; `met` says whether the target holds. */
export interface Row {
  work: string;
  ours: string;
  peer?: string;
  ratio?: string;
  target?: string;
  met?: boolean;
}

export function median(values: readonly number[]): number {
  return values.toSorted((left, right) => left - right)[values.length >> 1];
}

/** In milliseconds. */
export function timed(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** In milliseconds of CPU time. */
export async function cpuTime(work: () => unknown): Promise<number> {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

/** Runs the measurements in turn, several times over so that drift hits all alike, and returns each one's median. */
export async function medians(
  rounds: number,
  ...measurements: (() => number | Promise<number>)[]
): Promise<number[]> {
  const results = measurements.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, measure] of measurements.entries()) results[i].push(await measure());
  }
  return results.map(median);
}

export function figure(value: number, unit: string): string {
  return `${Number(value.toPrecision(3)).toLocaleString("en")} ${unit}`.trim();
}

/** A row whose target is that ours is at most `most` times the peer's. Without a peer's figure, the peer is absent. */
export function ratioRow(
  work: string,
  unit: string,
  ours: number,
  peer: [string, number | undefined],
  most?: number,
): Row {
  const [name, theirs] = peer, target = most === undefined ? undefined : `${figure(most, "")}x or less`;
  if (theirs === undefined) return { work, ours: figure(ours, unit), peer: `${name}: absent`, target };
  const ratio = ours / theirs, met = most === undefined ? undefined : ratio <= most;
  return {
    work,
    ours: figure(ours, unit),
    peer: `${name}: ${figure(theirs, unit)}`,
    ratio: `${ratio.toFixed(2)}x`,
    target,
    met,
  };
}

/** Prints Markdown, as `docs/performance.md` holds it. */
export function printRows(rows: readonly Row[]): void {
  console.log("| Work | Meshloom | Beside | Ratio | Target |\n| --- | --- | --- | --- | --- |");
  for (const { work, ours, peer = "", ratio = "", target = "", met } of rows) {
    console.log(
      `| ${work} | ${ours} | ${peer} | ${ratio} | ${target}${
        met === undefined ? "" : met ? ": met" : ": **missed**"
      } |`,
    );
  }
}
