import { mkdirSync, writeFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { join } from "node:path";
import { Argument, Command } from "commander";
import * as z from "zod";

const PARTS = ["speed", "paper", "accuracy", "pairs", "enrolment", "lookup", "hollow", "contains", "load"] as const;

const flagsSchema = z.object({
  quick: z.boolean().default(false),
  out: z.string(),
  reference: z.array(z.string()).default([]),
  pairs: z.array(z.string()).default([]),
});

interface Part {
  run(options: {
    quick: boolean;
    outDir: string;
    references: readonly string[];
    pairs: readonly string[];
  }): Promise<string>;
}

const program = new Command("npm run bench --")
  .description("Measures Facetproof on this machine, and prints Markdown tables.")
  .addArgument(new Argument("[parts...]", "the parts to run (default: all)").choices(PARTS))
  .option("--quick", "small sizes, to see that the benchmark runs")
  .option("--out <folder>", "where the tables and plots are written", "bench-results")
  .option(
    "--reference <files...>",
    "stones in place of simulated ones: for speed, or for contains a parent and its children",
  )
  .option("--pairs <files...>", "real measurements for the pairs part: a reference, its scan, the next reference...")
  .parse();

const { quick, out, reference, pairs } = flagsSchema.parse(program.opts());
mkdirSync(out, { recursive: true });
const memoryGiB = Math.round(totalmem() / 2 ** 30);
console.log(`${cpus().length} cores of ${cpus()[0].model}, ${memoryGiB} GiB, Node ${process.version}\n`);
for (const name of program.args.length > 0 ? program.args : PARTS) {
  const part = (await import(`./${name}.js`)) as Part;
  const tables = await part.run({ quick, outDir: out, references: reference, pairs });
  writeFileSync(join(out, `${name}.md`), `${tables}\n`);
  console.log(`## ${name}\n\n${tables}\n`);
}
