import { RequestError } from "../http/request_error.ts";

/** Safe as it stands in a URL, a header, a file name and a channel name. */
export const ROOM_NAME: RegExp = /^[A-Za-z0-9][\w.-]*$/;

export function checkRoomName(name: string, longest: number): void {
  if (name.length <= longest && ROOM_NAME.test(name)) return;
  throw new RequestError(
    "invalid-room-name",
    `A room's name has 1 to ${longest} letters, digits, dots, dashes or underscores, and starts with a letter or digit.`,
  );
}
