// Describes the status word and the two configuration words of an RQUERY reply, as the GeoS-5 manual defines them.
// docs/reference/protocol.md explains each bit.
/** Gives a flag's bit number, or a bit field's lowest bit, its width and the meaning of each value. */
type Bits = number | { readonly from: number; readonly width: number; readonly values: Values };
type Values = Readonly<Record<number, string | number>>;
type Layout = Readonly<Record<string, Bits>>;

type Decoded<L extends Layout> = {
  -readonly [Name in keyof L]: L[Name] extends { values: infer V } ? V[keyof V & number] | null : boolean;
};

export const STATUS_WORD = {
  flashWriting: 30,
  positionMatchesReference: 27,
  averaging: 26,
  rtcmUsed: 25,
  sbasUsed: 24,
  active: 23,
  differential: 22,
  extrapolated: 21,
  stationary: 20,
  fixAvailable: 19,
  hadFix: 18,
  twoDimensional: 16,
  timeScaleRestored: 15,
  ionoUtcAvailable: 14,
  dateDecoded: 13,
  timeDecoded: 12,
  almanacQzss: 11,
  almanacGalileo: 10,
  almanacGlonass: 9,
  almanacGps: 8,
  antenna: { from: 6, width: 2, values: ['unmeasured', 'overloaded', 'disconnected', 'ok'] },
  agcGlonassOk: 5,
  agcGpsOk: 4,
  settingsLoaded: 3,
  pllOk: 2,
  rtcOk: 1,
  backupRamOk: 0,
} as const satisfies Layout;

export const CONFIG_WORD_1 = {
  antennaPower: 30,
  fixedPosition: 28,
  raim: 27,
  smoothedRawOutput: 26,
  powerSaveMode: { from: 25, width: 1, values: ['relaxed-fix', 'fix-by-request'] },
  powerSave: 24,
  dynamics: { from: 21, width: 3, values: ['auto', 'pedestrian-car', 'marine', 'aviation', 'high-dynamic'] },
  rate: { from: 18, width: 2, values: [10, 5, 2, 1] },
  kalmanFilter: 15,
  allow2dFirstFix: 14,
  allow2d: 13,
  smoothedSolution: 12,
  ppsTimeScale: { from: 9, width: 3, values: ['GPS', 'UTC', 'GLONASS', 'UTC(SU)'] },
  ppsPolarity: { from: 8, width: 1, values: ['positive', 'negative'] },
  pps: 7,
  searchUnusedSystems: 6,
  sbas: 4,
  qzss: 3,
  galileo: 2,
  gps: 1,
  glonass: 0,
} as const satisfies Layout;

export const CONFIG_WORD_2 = {
  model: { from: 16, width: 16, values: { 0xf7ff: 'GeoS-5M', 0xf7fe: 'GeoS-5MR', 0xf7fd: 'GeoS-5MH' } },
  datum: { from: 14, width: 2, values: ['WGS-84', 'PZ-90.11', 'user'] },
  differentialAllowed: 8,
  sbasTestMode: 4,
  useUncorrectedSatellites: 3,
  sbasAutoPrn: 2,
} as const satisfies Layout;

export type Status = Decoded<typeof STATUS_WORD>;
export type Config = Decoded<typeof CONFIG_WORD_1> & Decoded<typeof CONFIG_WORD_2>;

/** Decodes a word of eight hex digits. A bit field whose value has no name is `null`. */
export function decodeWord<L extends Layout>(layout: L, hex: string): Decoded<L> {
  const word = parseInt(hex, 16);
  const entries = Object.entries(layout).map(([name, bits]) => [
    name,
    typeof bits === 'number'
      ? ((word >>> bits) & 1) === 1
      : (bits.values[(word >>> bits.from) & (2 ** bits.width - 1)] ?? null),
  ]);
  return Object.fromEntries(entries) as Decoded<L>;
}

/** Encodes a word as eight hex digits. Fields that are missing from `values` are 0. */
export function encodeWord<L extends Layout>(layout: L, values: Partial<Decoded<L>>): string {
  let word = 0;
  for (const [name, bits] of Object.entries(layout)) {
    const value: unknown = values[name];
    if (typeof bits === 'number') word |= (value === true ? 1 : 0) << bits;
    else word |= Number(Object.entries(bits.values).find(([, named]) => named === value)?.[0] ?? 0) << bits.from;
  }
  return (word >>> 0).toString(16).toUpperCase().padStart(8, '0');
}
