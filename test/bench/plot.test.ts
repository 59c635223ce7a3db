import { describe, expect, it } from "vitest";
import { linePlot } from "../../scripts/bench/plot.js";
import { markdownTable } from "../../scripts/bench/table.js";

describe("the benchmarks' figures", () => {
  it("space powers evenly on a logarithmic axis, leave out zero and keep names as text", () => {
    const points = [0, 1, 10, 100].map((x): [number, number] => [x, 5]);
    const svg = linePlot({
      title: "t",
      x: { label: "x", log: true },
      y: { label: "y" },
      series: [{ name: "a<b", points }],
    });
    const [left, middle, right, ...more] = [...svg.matchAll(/cx="([\d.]+)"/g)].map((match) => Number(match[1]));
    expect(more).toEqual([]);
    expect(middle - left).toBeCloseTo(right - middle, 1);
    expect(svg).toContain("a&lt;b");
  });

  it("align a table's numbers right and round them", () => {
    const table = markdownTable(["name", "count", "share"], [["a|b", 12345, 0.123456]]);
    expect(table).toBe("| name | count | share |\n| --- | --: | --: |\n| a\\|b | 12,345 | 0.123 |");
  });
});
