/** `GeoS (ttyUSB0)`: of a path, only the last part fits. */
export function receiverLabel(name: string, address: string): string {
  return address ? `${name} (${address.split(/[\\/]/).at(-1)})` : name;
}
