import { gzipSync, zipSync } from "fflate";
import { writeMesh } from "../../../core/formats/public.ts";
import { fuzz } from "./fuzzing.ts";
import { decoratedBox, FORMS } from "./sample_files.ts";

for (const [form, options] of Object.entries(FORMS)) {
  Deno.test(`a damaged ${form} file gives a valid mesh or a clear error`, async () => {
    const { format } = options;
    await fuzz(await writeMesh(decoratedBox(), options), { format, namesPlace: !/^(gl|3mf)/.test(format!) });
  });
}

Deno.test("a damaged ZIP or gzip file gives a valid mesh or a clear error", async () => {
  const obj = await writeMesh(decoratedBox(), { format: "obj" });
  await fuzz(zipSync({ "box/box.obj": obj }, { mtime: "2000-06-01" }), { share: 0.5 });
  await fuzz(gzipSync(obj, { mtime: 0, filename: "box.obj" }), { share: 0.5 });
});
