/**
 * Receipts extend the y-websocket protocol, on a server with tokens and for a client that asks for them. A receipt lets
 * a client bring back another author's edit that the server relayed and then lost in a crash.
 *
 *     server   a sync message, followed by one receipt for each unsealed edit in it
 *     client   RECEIPTS_MESSAGE, followed by receipts, before it sends those edits back
 */

/** The first byte of the client's message. */
export const RECEIPTS_MESSAGE = 101;
/** The query parameter of the socket's URL by which a client asks for receipts. */
export const RECEIPTS_PARAMETER = "receipts";
export const RECEIPT_BYTES = 16;
