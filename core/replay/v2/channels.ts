/** Undo and import with attribute channels, which their forms in version 1 have no room for. */
import { hasTooManyChannels } from "../../mesh/channel_arrays.ts";
import type { Polygons } from "../../mesh/polygons.ts";
import { readChannels, writeChannels } from "../channels_codec.ts";
import * as codec from "../codec.ts";
import type { Operation } from "../operation.ts";
import { polygonsCodec } from "../polygons_codec.ts";
import { hasAttributes, withAttributes } from "../undo_attributes.ts";
import { type Import, importOperation } from "../v1/import.ts";
import { type Undo, undoOperation } from "../v1/undo.ts";
import { setResource, type StoredSetResource } from "./resources.ts";
import { type UndoMove, undoMove } from "./undo_move.ts";

export const undoWithChannels: Operation<Undo> = {
  ...undoOperation,
  code: 91,
  codec: withAttributes(undoOperation.codec),
};
export const undoMoveWithChannels: Operation<UndoMove> = {
  ...undoMove,
  code: 92,
  codec: withAttributes(undoMove.codec),
};

/** `undoOperation` or `undoMove` as given, or its form with channels if the undo has any. */
export function keepingChannels<Stored extends Undo>(
  operation: Operation<Stored>,
  undo: Undo,
): Operation<Stored> {
  if (!hasAttributes(undo)) return operation;
  return (operation.code === undoMove.code ? undoMoveWithChannels : undoWithChannels) as Operation<Stored>;
}

/** An import with its channels, and the resources that those refer to. */
export interface AssetImport extends Import {
  resources: readonly StoredSetResource[];
}

const polygonsWithChannels: codec.Codec<Polygons> = {
  write(writer, polygons): void {
    polygonsCodec.write(writer, polygons);
    writeChannels(writer, polygons);
  },
  read(reader): Polygons {
    const polygons = polygonsCodec.read(reader);
    readChannels(reader, polygons);
    return polygons;
  },
};

export const importAsset: Operation<AssetImport> = {
  name: importOperation.name,
  code: 93,
  verb: importOperation.verb,
  codec: codec.record<AssetImport>({
    replace: codec.flag,
    polygons: codec.checked(
      polygonsWithChannels,
      "the number of channels",
      (all) => !hasTooManyChannels(all),
    ),
    resources: codec.list(setResource.codec),
  }),

  apply(stored, edit): void {
    for (const resource of stored.resources) setResource.apply(resource, edit);
    importOperation.apply(stored, edit);
  },
};
