/** What loading a file cost. `peak` is how far the process's memory rose, and `held` is the heap that the result keeps. */
export interface LoadCost {
  milliseconds: number;
  peak: number;
  held: number;
}

async function heapInUse(): Promise<number> {
  for (let i = 0; i < 3; i++) {
    (globalThis as unknown as { gc(): void }).gc();
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  const { heapUsed, external } = Deno.memoryUsage();
  return heapUsed + external;
}

/** Linux keeps a high-water mark. Elsewhere the present size must do, as little is given back so soon. */
function peakResident(): number {
  if (Deno.build.os !== "linux") return Deno.memoryUsage().rss;
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))![1]);
}

const kept: unknown[] = [];

/** Prints as JSON what `load` costs on the file named on the command line. */
export async function measureLoad(load: (bytes: Uint8Array) => unknown): Promise<void> {
  const bytes = Deno.readFileSync(Deno.args[0]), heap = await heapInUse(), { rss } = Deno.memoryUsage();
  const start = performance.now();
  kept.push(bytes, await load(bytes));
  const milliseconds = performance.now() - start, peak = (peakResident() - rss) / 1e6;
  console.log(JSON.stringify({ milliseconds, peak, held: (await heapInUse() - heap) / 1e6 }));
}
