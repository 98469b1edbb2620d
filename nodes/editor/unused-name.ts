/** Returns the wanted name, or else that name with the first number that is free: `GeoS 2`. */
export function unusedName(wanted: string, taken: unknown[]): string {
  const names = new Set(taken);
  let name = wanted;
  for (let number = 2; names.has(name); number++) name = `${wanted} ${number}`;
  return name;
}
