import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { PROFILE_FORMAT } from "../../oracle/calibration/profile.js";
import { loadProfile } from "../../oracle/loading/load-profile.js";
import { temporaryFolder } from "../support/folder.js";

const PROFILE = { ...PROFILE_FORMAT, noiseMm: 0.001, facetShiftMm: 0.0005, facetTiltDegrees: 0.02, scaleError: 0.003 };

describe("a scanner's profile", () => {
  it.each(["utf8", "utf16le"])("is read when Windows has saved it as %s with a byte-order mark", (encoding) => {
    const path = join(temporaryFolder(), "scanner.json");
    writeFileSync(path, `\ufeff${JSON.stringify(PROFILE)}\r\n`, encoding);
    expect(loadProfile(path)).toEqual(PROFILE);
  });
});
