import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ByteReader, ByteWriter, MalformedError } from "../../../core/replay/bytes.ts";
import { EditReader, EditWriter } from "../../../core/replay/codec.ts";

Deno.test("every finite number comes back exactly, wherever it falls in the buffer", async () => {
  const number = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.float({ noNaN: true, noDefaultInfinity: true }),
    fc.tuple(fc.integer(), fc.nat(14)).map(([digits, places]) => Number(`${digits}e-${places}`)),
  );
  await fc.assert(
    fc.property(fc.nat(70), fc.array(number, { maxLength: 30 }), (padding, values) => {
      const writer = new ByteWriter();
      writer.raw(new Uint8Array(padding));
      writer.numbers(values);
      const reader = new ByteReader(writer.finish(), padding);
      assert.deepEqual(values.map(() => reader.number()), values.map((value) => value + 0));
      reader.end();
    }),
    { seed: 1, numRuns: 1000 },
  );
});

Deno.test("a float whose last byte is the first beyond the buffer keeps its sign", () => {
  const writer = new ByteWriter();
  writer.raw(new Uint8Array(56));
  writer.number(-Math.PI);
  assert.equal(new ByteReader(writer.finish(), 56).number(), -Math.PI);
});

Deno.test("ids and text come back exactly", async () => {
  const part = fc.oneof(fc.nat(3), fc.nat(2 ** 31 - 1));
  const id = fc.record({ author: fc.constantFrom(0, 7, 2 ** 32 - 1), sequence: part, localIndex: part }, {
    noNullPrototype: true,
  });
  await fc.assert(
    fc.property(fc.array(id), fc.string({ unit: "binary" }), (ids, text) => {
      const own = { author: 7, sequence: 2 }, writer = new EditWriter(own);
      writer.list(ids, (value) => writer.id(value));
      writer.text(`${text}\ud800`);
      const reader = new EditReader(own, writer.finish(), 0);
      assert.deepEqual(reader.list(() => reader.id()), ids);
      assert.equal(reader.text(), `${text}\ud800`);
    }),
    { seed: 2 },
  );
});

Deno.test("a reader refuses short input, endless numbers, infinities and false lengths", () => {
  const reading = (bytes: number[]) => new ByteReader(Uint8Array.from(bytes));
  assert.throws(() => reading([0x80]).uint(), MalformedError);
  assert.throws(() => reading(Array(12).fill(0xff)).uint(), MalformedError);
  assert.throws(() => reading([13, 0, 0, 0x80, 0x7f]).number(), MalformedError);
  assert.throws(() => reading([0xff, 0xff, 0xff, 0x7f, 1]).count(), MalformedError);
});
