/** Prints as JSON how long `load` takes on the file named on the command line, and the memory that its result holds. */
export async function measureLoad(load: (bytes: Uint8Array) => unknown): Promise<void> {
  const bytes = Deno.readFileSync(Deno.args[0]);
  const used = async () => {
    for (let i = 0; i < 3; i++) {
      (globalThis as unknown as { gc(): void }).gc();
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    const { heapUsed, external } = Deno.memoryUsage();
    return heapUsed + external;
  };
  const before = await used(),
    start = performance.now(),
    result = await load(bytes),
    milliseconds = performance.now() - start;
  console.log(
    JSON.stringify({
      milliseconds,
      megabytes: (await used() - before) / 1e6,
      kept: result !== undefined && bytes.length > 0,
    }),
  );
}
