/** Returns a label such as `GeoS (ttyUSB0)`. Only the last part of a path is shown, to keep it short. */
export function receiverLabel(name: string, address: string): string {
  return address ? `${name} (${address.split(/[\\/]/).at(-1)})` : name;
}
