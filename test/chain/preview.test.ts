import { describe, expect, it } from "vitest";
import { offerStone } from "../../oracle/chain/actions/offer-stone.js";
import { preview } from "../../oracle/chain/preview.js";
import { readCustody } from "../../oracle/chain/reads/custody.js";
import { connectReadOnly } from "../../oracle/settings/connect.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { deployForTests } from "../support/deployment.js";

const { data, admin, register } = await deployForTests();
const reader = await connectReadOnly({ data });
const receiver = devWallet("dealer").address;

describe("a preview", () => {
  it("sends nothing, and gives a transaction that a wallet can send", async () => {
    const stoneId = await register();
    const call = await preview(reader, admin.signer.address, (client) => offerStone(client, { stoneId, receiver }));
    expect((await readCustody(reader, stoneId)).offer).toBeUndefined();
    await reader.provider.send("eth_sendTransaction", [call]);
    expect((await readCustody(reader, stoneId)).offer).toMatchObject({ receiver });
  });

  it("fails in the action's words", async () => {
    const stoneId = await register();
    await expect(preview(reader, receiver, (client) => offerStone(client, { stoneId, receiver }))).rejects.toThrow(
      `does not hold stone ${stoneId}`,
    );
  });
});
