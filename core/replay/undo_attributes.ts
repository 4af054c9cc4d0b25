/** The attribute channels of the images in an undo. They follow the bytes of version 1, which has no room for them. */
import { type Attributes, loopAttributes } from "../mesh/channels.ts";
import { attributesCodec } from "./channels_codec.ts";
import type { Codec, EditReader, EditWriter } from "./codec.ts";
import type { Undo } from "./v1/undo.ts";

export function hasAttributes({ vertices, faces }: Undo): boolean {
  return vertices.some(({ image }) => image?.attributes) ||
    faces.some(({ image }) => image?.attributes || image?.style.attributes);
}

export function writeAttributes(writer: EditWriter, { vertices, faces }: Undo): void {
  const values = attributesCodec();
  for (const { image } of vertices) if (image) values.write(writer, image.attributes);
  for (const { image } of faces) {
    if (!image) continue;
    values.write(writer, image.style.attributes);
    for (const list of [image.attributes?.corners ?? [], image.attributes?.edges ?? []]) {
      writer.flag(list.length > 0);
      for (const attributes of list) values.write(writer, attributes);
    }
  }
}

/** Reads what {@linkcode writeAttributes} wrote into the images of an undo that has just been decoded. */
export function readAttributes<Stored extends Undo>(reader: EditReader, undo: Stored): Stored {
  const values = attributesCodec();
  for (const { image } of undo.vertices) if (image) image.attributes = values.read(reader);
  for (const { image } of undo.faces) {
    if (!image) continue;
    image.style = { ...image.style, attributes: values.read(reader) };
    const readList = (): Attributes[] =>
      reader.flag() ? image.loops.flat().map(() => values.read(reader)) : [];
    image.attributes = loopAttributes(readList(), readList());
  }
  return undo;
}

/** An undo as `base` writes it, and then its channels. */
export function withAttributes<Stored extends Undo>(base: Codec<Stored>): Codec<Stored> {
  return {
    write(writer, undo): void {
      base.write(writer, undo);
      writeAttributes(writer, undo);
    },
    read: (reader) => readAttributes(reader, base.read(reader)),
  };
}
