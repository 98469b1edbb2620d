import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { BlockList, isIPv6 } from 'node:net';
import type { Clock } from '../util/clock';
import type { ChecksumRule } from '../protocol/framer';
import type { LineSettings } from '../protocol/line-load';
import { DatagramLines } from './datagram-lines';
import { type Connector, Fault, type Link, type LinkEvents } from './link';
import { addressOf } from './socket';
import { SourceSelector } from './source-selector';
import { listen } from './udp-sockets';

export interface UdpOptions {
  port: number;
  /** An empty string listens on all addresses. */
  listenOn: string;
  /** An empty string accepts any sender. */
  host: string;
  checksum: ChecksumRule;
  clock: Clock;
}

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIPv6(address) ? 'ipv6' : 'ipv4');

/** Resolves a name. IPv4 addresses come first, because marine instruments use IPv4. */
async function addressesOf(name: string): Promise<string[]> {
  const found = await lookup(name, { all: true }).catch(({ code = '' }: NodeJS.ErrnoException) =>
    Promise.reject(new Fault('unknownHost', { host: name, reason: code })),
  );
  return found.sort((a, b) => a.family - b.family).map(({ address }) => address);
}

async function senderFilter(host: string): Promise<(sender: string) => boolean> {
  if (host === '') return () => true;
  // Node's `BlockList` serves as an allow list here, because it matches every spelling of an IPv6 address.
  const allowed = new BlockList();
  for (const address of await addressesOf(host)) allowed.addAddress(address, familyOf(address));
  return (sender) => allowed.check(sender, familyOf(sender));
}

function faultOfListening(error: NodeJS.ErrnoException): Fault {
  if (error.code === 'EADDRINUSE') return new Fault('portInUse');
  if (error.code === 'EACCES') return new Fault('lowPort');
  return error.code === 'EADDRNOTAVAIL' ? new Fault('notOurAddress') : Fault.from(error);
}

/** Receives NMEA in UDP datagrams, and passes on the data of one sender at a time. */
export class UdpConnector implements Connector {
  readonly kind = 'udp';
  readonly isReadOnly = true;
  readonly silentFault = 'udpSilent';
  readonly noiseFault = 'notNmea';
  /** A retry is cheap, so this is short and a port that becomes free is soon opened. */
  readonly longestRetryMs = 5000;
  readonly address: string;
  private readonly selector: SourceSelector;
  private readonly lines: DatagramLines;
  private hasWarnedOfOtherSender = false;

  constructor(private readonly options: UdpOptions) {
    this.address = `UDP ${options.listenOn === '' ? options.port : addressOf(options.listenOn, options.port)}`;
    this.selector = new SourceSelector('log.severalSenders', options.checksum, options.clock);
    this.lines = new DatagramLines(options.checksum);
  }

  async open(_line: LineSettings, events: LinkEvents): Promise<Link> {
    const { port, listenOn, host } = this.options;
    const isAllowed = await senderFilter(host);
    const [address = null] = listenOn === '' ? [] : await addressesOf(listenOn);
    // A link must report nothing before `open` resolves, and the first socket can receive while others still bind.
    let isOpen = false;
    const sockets = await listen(address, port, (sender, datagram) => {
      if (!isOpen) return;
      if (isAllowed(sender)) this.selector.push(sender, this.lines.complete(sender, datagram), events);
      else this.warnOfOtherSender(sender, events);
    }).catch((error: NodeJS.ErrnoException) => Promise.reject(faultOfListening(error)));
    isOpen = true;
    return {
      async close() {
        isOpen = false;
        await Promise.all(sockets.map((socket) => once(socket.close(), 'close')));
      },
    };
  }

  /** The ignored sender may be the intended one at a new address, so it gets a warning, but only one. */
  private warnOfOtherSender(sender: string, events: LinkEvents): void {
    if (!this.hasWarnedOfOtherSender)
      events.warn({ key: 'log.strangeSender', values: { sender, host: this.options.host } });
    this.hasWarnedOfOtherSender = true;
  }
}
