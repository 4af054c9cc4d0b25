/** Preloaded into a server: on SIGUSR2 it collects garbage, and prints what memory is then in use. */
Deno.addSignalListener("SIGUSR2", () => {
  const { gc } = globalThis as unknown as { gc(): void };
  // Buffers are freed after the collection that finds them dead.
  gc();
  gc();
  console.log(`memory ${JSON.stringify(Deno.memoryUsage())}`);
});
