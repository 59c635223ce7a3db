import { describe, expect, it, onTestFinished, vi } from "vitest";
import { createLog } from "../../oracle/service/log.js";

describe("the log", () => {
  it("spells out the characters of a stranger's text that could steer a terminal", () => {
    const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    onTestFinished(() => write.mockRestore());
    createLog().info({ scan: "\u009b2J\u202e" }, "matched");
    expect(write.mock.calls[0][0]).toMatch(/^[ -~]*"\\u009b2J\\u202e"[ -~]*\n$/);
  });
});
