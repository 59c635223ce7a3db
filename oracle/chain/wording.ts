const UG_PER_CARAT = 200_000;

export function timeText(seconds: number | bigint): string {
  return `${new Date(Number(seconds) * 1000).toISOString().slice(0, 19).replace("T", " ")} UTC`;
}

export function caratText(weightUg: number | bigint): string {
  return `${(Number(weightUg) / UG_PER_CARAT).toFixed(3)} ct`;
}
