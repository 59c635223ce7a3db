// Registers a stone, and hands it to a dealer who has it verified first. Start "npx facetproof dev", then:
//   npx hardhat run scripts/end-to-end.ts
// For a stone of your own, set STONE and SCAN to its two files.
import {
  connect,
  loadScanOf,
  loadStone,
  offerStone,
  readHistory,
  registerStone,
  takeStone,
  verifyScan,
} from "facetproof/client";
import { simulatedFiles } from "./hardhat/simulated-files";

async function main(): Promise<void> {
  const { STONE, SCAN, FACETPROOF_DATA: data } = process.env;
  const files = STONE && SCAN ? { stone: STONE, scan: SCAN } : simulatedFiles();
  // On a real chain, give `key` or `keystore` in place of `as`.
  const miner = await connect({ data, as: "miner" });
  const dealer = await connect({ data, as: "dealer" });

  const stone = await loadStone(files.stone);
  const { id: stoneId } = await registerStone(miner, { ...stone, label: "Lot 114", origin: "Botswana" });
  console.log(`Registered stone ${stoneId}.`);

  await offerStone(miner, { stoneId, receiver: dealer.signer.address });
  const { scan } = await loadScanOf(dealer, stoneId, files.scan);
  const { report } = await verifyScan(dealer, { stoneId, scan });
  console.log(`The oracles' verdict: ${report.outcome}.`);
  if (report.outcome === "accepted") await takeStone(dealer, { stoneId });

  const { custody } = await readHistory(dealer, { stoneId });
  for (const { time, action, actor } of custody) console.log(`${time}  ${action} by ${actor.name}`);
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 2;
});
