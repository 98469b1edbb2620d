// Writes a block of Modbus holding registers. The dialog and the docs show the same table.
import { type Format, roundCourse, scaled } from './format';
import type { Source } from './source';

export const WORD_ORDERS = ['high-first', 'low-first'] as const;
export const MODBUS_TARGETS = ['write', 'server'] as const;
export const MAX_ZONE_BITS = 16;

export interface ModbusOptions {
  wordOrder: (typeof WORD_ORDERS)[number];
  modbusTarget: (typeof MODBUS_TARGETS)[number];
  /** The zone of each bit, from bit 0. */
  zoneBits: string[];
}

/** A value is clamped to `min` and `max`, so that it never reads as unknown. */
const TYPES = {
  uint16: { words: 1, min: 0, max: 0xfffe, unknown: 0xffff },
  uint32: { words: 2, min: 0, max: 0xfffffffe, unknown: 0xffffffff },
  int32: { words: 2, min: -0x7fffffff, max: 0x7fffffff, unknown: 0x80000000 },
  bits: { words: 1, min: 0, max: 0xffff, unknown: 0 },
  /** This is a uint16 that wraps, and so takes every value. */
  counter: { words: 1, min: 0, max: 0xffff, unknown: 0 },
};

interface Register {
  address: number;
  name: string;
  type: keyof typeof TYPES;
  read(source: Source, block: { heartbeat: number; zoneBits: string[] }): number | null;
}

function bitsOf(flags: unknown[]): number {
  return flags.reduce<number>((bits, flag, bit) => (flag ? bits | (1 << bit) : bits), 0);
}

function wholeSeconds(ms: number | null | undefined): number | null {
  return ms == null ? null : Math.floor(ms / 1000);
}

/** A register that reads `last` keeps its value while there is no position. One that reads `position` does not. */
// prettier-ignore
export const REGISTERS: Register[] = [
  { address: 0, name: 'heartbeat', type: 'counter', read: (_, { heartbeat }) => heartbeat },
  { address: 1, name: 'state', type: 'bits', read: ({ position, moving, health }) => bitsOf([position, position && moving, health && !health.ok]) },
  { address: 2, name: 'quality', type: 'uint16', read: ({ position }) => (position ? position.quality && Number(position.quality.code) : 0) },
  { address: 3, name: 'satellites', type: 'uint16', read: ({ satellitesUsed }) => scaled(satellitesUsed, 1, 0) },
  { address: 4, name: 'latitude', type: 'int32', read: ({ last }) => scaled(last?.lat, 1e7, 0) },
  { address: 6, name: 'longitude', type: 'int32', read: ({ last }) => scaled(last?.lon, 1e7, 0) },
  { address: 8, name: 'altitude', type: 'int32', read: ({ last }) => scaled(last?.alt, 1000, 0) },
  { address: 10, name: 'speed', type: 'uint16', read: ({ position }) => scaled(position?.speed, 100, 0) },
  { address: 11, name: 'course', type: 'uint16', read: ({ position }) => position && scaled(roundCourse(position.course, 2), 100, 0) },
  { address: 12, name: 'error', type: 'uint16', read: ({ last }) => scaled(last?.error, 100, 0) },
  { address: 13, name: 'age', type: 'uint16', read: ({ age }) => age && Math.floor(age) },
  { address: 14, name: 'time', type: 'uint32', read: ({ last }) => wholeSeconds(last?.timestamp?.date) },
  { address: 16, name: 'odometer', type: 'uint32', read: ({ odometer }) => scaled(odometer, 1, 0) },
  { address: 18, name: 'zones', type: 'bits', read: ({ zones }, { zoneBits }) => zones && bitsOf(zoneBits.map((zone) => zones.includes(zone))) },
];

/** Modbus sends each word with its high byte first, whatever the order of the words. */
function toBuffer(words: number[]): Buffer {
  const buffer = Buffer.alloc(2 * words.length);
  words.forEach((word, at) => buffer.writeUInt16BE(word, 2 * at));
  return buffer;
}

export function modbusFormat({ wordOrder, modbusTarget, zoneBits }: ModbusOptions): Format {
  const block = { heartbeat: 0, zoneBits: zoneBits.slice(0, MAX_ZONE_BITS) };
  const [high, low] = wordOrder === 'high-first' ? [0, 1] : [1, 0];
  return {
    tick(source) {
      block.heartbeat = (block.heartbeat + 1) & 0xffff;
      const words: number[] = [];
      for (const { address, type, read } of REGISTERS) {
        const { min, max, unknown } = TYPES[type];
        const value = read(source, block);
        const stored = value === null ? unknown : Math.min(max, Math.max(min, value));
        if (TYPES[type].words === 1) words[address] = stored;
        else [words[address + high], words[address + low]] = [stored >>> 16, stored & 0xffff];
      }
      // The server node of node-red-contrib-modbus 5.23 cuts each number of an array down to a byte.
      return [
        { payload: modbusTarget === 'write' ? words : { register: 'holding', address: 0, value: toBuffer(words) } },
      ];
    },
  };
}
