/** A log of 4 million elements is too slow to replay in every test run, so the size limits are checked directly. */
import assert from "node:assert/strict";
import { checkSize } from "../../../../core/replay/size_limit.ts";

export const SIZE_CHECKS: Record<string, () => void> = {
  MAX_ELEMENTS(): void {
    checkSize(4_000_000, 4_000_000, 0);
    assert.throws(() => checkSize(4_000_001, 0, 0), { code: "too-large" });
    assert.throws(() => checkSize(0, 4_000_001, 0), { code: "too-large" });
  },
  MAX_CORNERS(): void {
    checkSize(0, 0, 16_000_000);
    assert.throws(() => checkSize(0, 0, 16_000_001), { code: "too-large" });
  },
};
