/**
 * The messages by which a client sends one large sync message in pieces. They extend the y-websocket protocol, and are
 * used only after a client has asked for them and the server has made its `offer`.
 *
 *     server   offer                  received 0           received 32768  ...
 *     client           begin, total               piece at 0,  piece at 32768  ...
 *
 * An upload is named by its digest. After a lost line the client begins it again, and `received` says where to go on.
 */
import { Hasher } from "../mesh/hash.ts";
import { ByteReader, ByteWriter, MalformedError } from "../replay/bytes.ts";

/** The first byte of these messages. y-websocket uses 0 to 3. */
export const UPLOAD_MESSAGE = 100;
/** The query parameter of the socket's URL by which a client asks for the offer. */
export const UPLOAD_PARAMETER = "pieces";

export type UploadMessage =
  /** The server takes pieces, of messages up to `maxBytes`. */
  | { kind: "offer"; maxBytes: number }
  | { kind: "begin"; digest: string; total: number }
  | { kind: "piece"; offset: number; bytes: Uint8Array }
  /** The server's answer to each `begin` and `piece`: it holds the first `bytes` of the upload. */
  | { kind: "received"; bytes: number };

const KINDS = ["offer", "begin", "piece", "received"] as const;

export function uploadDigest(message: Uint8Array): string {
  return new Hasher().bytes(message).digest();
}

export function encodeUploadMessage(message: UploadMessage): Uint8Array {
  const writer = new ByteWriter();
  writer.uint(UPLOAD_MESSAGE);
  writer.uint(KINDS.indexOf(message.kind));
  switch (message.kind) {
    case "offer":
      writer.uint(message.maxBytes);
      break;
    case "begin":
      writer.digest(message.digest);
      writer.uint(message.total);
      break;
    case "piece":
      writer.uint(message.offset);
      writer.raw(message.bytes);
      break;
    case "received":
      writer.uint(message.bytes);
  }
  return writer.finish();
}

/** Throws {@linkcode MalformedError}. A piece's bytes are a view of the message. */
export function decodeUploadMessage(bytes: Uint8Array): UploadMessage {
  const reader = new ByteReader(bytes, 1);
  const kind = KINDS[reader.uint(KINDS.length - 1)];
  if (kind === "piece") {
    const offset = reader.uint();
    if (reader.offset === bytes.length) throw new MalformedError("a piece is empty");
    return { kind, offset, bytes: bytes.subarray(reader.offset) };
  }
  const message: UploadMessage = kind === "begin"
    ? { kind, digest: reader.digest(), total: reader.uint() }
    : kind === "offer"
    ? { kind, maxBytes: reader.uint() }
    : { kind, bytes: reader.uint() };
  reader.end();
  return message;
}
