import { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';

export const GPSD_GREETING = '{"class":"VERSION"';
/** Bounds the memory for a line that never ends. It is twice the length of gpsd's longest JSON report. */
const LONGEST_LINE = 20_480;
/** Bounds the sockets that a server can make us open, one per device. It is more than gpsd is built for. */
const MAX_DEVICES = 16;

interface GpsdReport {
  class?: unknown;
  devices?: { path?: unknown }[];
}

function devicesIn(line: string): string[] | null {
  try {
    const report = JSON.parse(line) as GpsdReport;
    if (report.class !== 'DEVICES') return null;
    return (report.devices ?? []).slice(0, MAX_DEVICES).flatMap(({ path }) => (typeof path === 'string' ? [path] : []));
  } catch {
    return null;
  }
}

interface SessionEvents {
  /** The server's first line has arrived. */
  greeted: [isGpsd: boolean];
  devices: [paths: string[]];
  /** Whole NMEA lines, without gpsd's JSON reports. */
  nmea: [Buffer];
  closed: [];
}

/** Manages one client connection to gpsd, and separates its JSON reports from NMEA lines. */
export class GpsdSession extends EventEmitter<SessionEvents> {
  private unfinished = '';
  private isGreeted = false;

  constructor(private readonly socket: Socket) {
    super();
    socket.on('data', (chunk: Buffer) => this.onData(chunk)).on('close', () => this.emit('closed'));
  }

  askForDevices(): void {
    this.socket.write('?DEVICES;\n');
  }

  watch(device: string): void {
    this.socket.write(`?WATCH=${JSON.stringify({ enable: true, nmea: true, device })};\n`);
  }

  close(): void {
    this.removeAllListeners();
    this.socket.destroy();
  }

  private onData(chunk: Buffer): void {
    // Latin-1 keeps every byte of the NMEA as it is. Only JSON lines are then decoded as UTF-8.
    const lines = (this.unfinished + chunk.toString('latin1')).split('\n');
    this.unfinished = (lines.pop() ?? '').slice(0, LONGEST_LINE);
    let nmea = '';
    for (const line of lines) {
      if (!this.isGreeted) this.emit('greeted', line.startsWith(GPSD_GREETING));
      else if (!line.startsWith('{')) nmea += `${line}\n`;
      else this.onReport(Buffer.from(line, 'latin1').toString());
      this.isGreeted = true;
    }
    if (nmea !== '') this.emit('nmea', Buffer.from(nmea, 'latin1'));
  }

  private onReport(line: string): void {
    const paths = devicesIn(line);
    if (paths) this.emit('devices', paths);
  }
}
