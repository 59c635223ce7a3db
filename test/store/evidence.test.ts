import { describe, expect, it } from "vitest";
import { referenceHash } from "../../oracle/evidence/reference.js";
import { box } from "../../oracle/simulation/shapes.js";
import { fetchReference, fetchScan } from "../../oracle/store/evidence.js";
import { openStore } from "../../oracle/store/open.js";
import { simulatedEvidence } from "../support/evidence.js";
import { temporaryFolder } from "../support/folder.js";

const store = openStore({ data: temporaryFolder() });
const { reference, scan, commitment } = simulatedEvidence(box(1, 2, 3));
const JUNK = new Uint8Array(100);

const scanAt = async (bytes: Uint8Array) => fetchScan(store, { scanCid: await store.put(bytes), commitment });
const referenceAt = async (bytes: Uint8Array, hash = referenceHash(reference)) =>
  fetchReference(store, { referenceCid: await store.put(bytes), referenceHash: hash });

describe("fetching evidence", () => {
  it("gives what was committed to", async () => {
    expect((await scanAt(scan.bytes)).nanometres).toEqual(scan.nanometres);
    expect((await referenceAt(reference.bytes)).rows).toEqual(reference.rows);
  });

  it("calls a sound file that is not the one committed to altered", async () => {
    const other = simulatedEvidence(box(3, 2, 2));
    await expect(scanAt(other.scan.bytes)).rejects.toMatchObject({ fault: "altered" });
    await expect(referenceAt(other.reference.bytes)).rejects.toMatchObject({ fault: "altered" });
  });

  it("calls bytes in no format malformed, even under their own hash", async () => {
    await expect(scanAt(JUNK)).rejects.toMatchObject({ fault: "malformed" });
    await expect(referenceAt(JUNK, referenceHash({ bytes: JUNK }))).rejects.toMatchObject({ fault: "malformed" });
  });

  it("reads no more of a scan than its commitment has points for", async () => {
    await expect(scanAt(Buffer.concat([scan.bytes, JUNK]))).rejects.toMatchObject({ fault: "too-large" });
  });
});
