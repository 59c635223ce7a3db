import { describe, expect, it } from "vitest";
import { type Fees, feesToOffer } from "../../../oracle/chain/sender/fees.js";

const MARKET = { baseFee: 1000n, tip: 100n };

describe("the fees to offer", () => {
  it("leave room for the base fee to double", () => {
    expect(feesToOffer(MARKET)).toEqual({ type: 2, maxFeePerGas: 2100n, maxPriorityFeePerGas: 100n });
  });

  it("are a plain gas price on a chain without a base fee", () => {
    expect(feesToOffer({ baseFee: undefined, tip: 70n })).toEqual({ type: 0, gasPrice: 70n });
  });

  it("both rise by more than the tenth that nodes ask of a replacement", () => {
    const raised = feesToOffer(MARKET, feesToOffer(MARKET));
    expect(raised.maxFeePerGas).toBeGreaterThan(2310n);
    expect(raised.maxPriorityFeePerGas).toBeGreaterThan(110n);
  });

  it.each([
    ["the operator's cap", 3000n, 3000n],
    ["twenty times the market without one", undefined, 42_000n],
  ])("stop rising at %s", (_name, cap, most) => {
    let fees: Fees | undefined;
    for (let round = 0; round < 100; round++) fees = feesToOffer(MARKET, fees, cap);
    expect(fees).toMatchObject({ maxFeePerGas: most, maxPriorityFeePerGas: most });
  });

  it("are not offered at all while gas costs more than the cap", () => {
    expect(() => feesToOffer(MARKET, undefined, 999n)).toThrow(/above the limit.*maxFeeGwei/);
  });
});
