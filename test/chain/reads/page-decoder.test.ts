import { type ParamType, Result, ZeroAddress } from "ethers";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Custody__factory } from "../../../oracle/chain/generated/factories/contracts/Custody__factory.js";
import { Registry__factory } from "../../../oracle/chain/generated/factories/contracts/Registry__factory.js";
import { callPage } from "../../../oracle/chain/reads/page-decoder.js";

let reply = "0x";
const runner = { provider: null, call: async () => reply };
const registry = Registry__factory.connect(ZeroAddress, runner);
const custody = Custody__factory.connect(ZeroAddress, runner);

function arbitraryOf(type: ParamType): fc.Arbitrary<unknown> {
  const hex = (length: number) =>
    fc.uint8Array({ minLength: length, maxLength: length }).map((bytes) => `0x${Buffer.from(bytes).toString("hex")}`);
  if (type.isArray()) return fc.array(arbitraryOf(type.arrayChildren), { maxLength: 3 });
  if (type.isTuple()) return fc.tuple(...type.components.map(arbitraryOf));
  if (type.type === "string") return fc.string({ unit: "grapheme", maxLength: 40 });
  if (type.type === "bool") return fc.boolean();
  if (type.type.startsWith("uint")) return fc.bigInt(0n, 2n ** BigInt(type.type.slice(4)) - 1n);
  return hex(type.type === "address" ? 20 : 32);
}

function plain(struct: Result): object {
  const fields = Object.entries(struct.toObject());
  return Object.fromEntries(fields.map(([name, value]) => [name, value instanceof Result ? plain(value) : value]));
}

describe("decoding a page", () => {
  it.each([
    ["stones", registry, () => callPage(registry, registry.stones, 0, 3)],
    ["requests", registry, () => callPage(registry, registry.requests, 0, 3)],
    ["holdings", custody, () => callPage(custody, custody.holdings, 0, 3)],
    ["stepsOf", custody, () => callPage(custody, custody.stepsOf, 1, 0, 3)],
  ] as const)("agrees with ethers on any page of %s", async (name, contract, read) => {
    const { fragment } = contract.getFunction(name);
    const coder = contract.interface.getAbiCoder();
    const property = fc.asyncProperty(arbitraryOf(fragment.outputs[0]), async (page) => {
      reply = coder.encode(fragment.outputs, [page]);
      expect(await read()).toEqual([...coder.decode(fragment.outputs, reply)[0]].map(plain));
    });
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });

  const { outputs } = registry.requests.fragment;
  const [[request]] = fc.sample(
    arbitraryOf(outputs[0]).filter((page) => Array.isArray(page) && page.length > 0),
    { seed: 1 },
  ) as unknown[][][];
  const sound = registry.interface.getAbiCoder().encode(outputs, [[[...request.slice(0, -1), "zzzz"]]]);

  it("reads text that is not UTF-8 without losing the page", async () => {
    reply = sound.replace("7a7a7a7a", "7aff7a7a");
    expect(await callPage(registry, registry.requests, 0, 1)).toMatchObject([{ scanCid: "z\uFFFDzz" }]);
  });

  it.each([
    ["is empty", "0x"],
    ["is cut short", sound.slice(0, -200)],
    ["claims an endless list", `${sound.slice(0, 66)}${"f".repeat(64)}${sound.slice(130)}`],
  ])("refuses a reply that %s", async (_, bad) => {
    reply = bad;
    await expect(callPage(registry, registry.requests, 0, 1)).rejects.toThrow(/cut short or malformed/);
  });
});
