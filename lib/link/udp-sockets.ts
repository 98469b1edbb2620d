import { createSocket, type RemoteInfo, type Socket, type SocketOptions } from 'node:dgram';
import { once } from 'node:events';
import { BlockList, isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';

export type OnDatagram = (sender: string, datagram: Buffer) => void;

const EVERYONE = '255.255.255.255';

async function bound(options: SocketOptions, address: string, port: number, hear: OnDatagram): Promise<Socket> {
  // A socket for both families shows an IPv4 sender as ::ffff:192.168.1.20.
  const onMessage = (datagram: Buffer, from: RemoteInfo): void => hear(from.address.replace(/^::ffff:/, ''), datagram);
  // A failed read, as after an ICMP message, does not end a UDP socket.
  const socket = createSocket(options, onMessage).on('error', () => undefined);
  try {
    await once(socket.bind(port, address), 'listening');
    return socket;
  } catch (error) {
    socket.close();
    throw error;
  }
}

function onAllAddresses(port: number, hear: OnDatagram): Promise<Socket> {
  return bound({ type: 'udp6' }, '::', port, hear).catch((error: NodeJS.ErrnoException) =>
    // IPv6 may be turned off.
    error.code === 'EADDRINUSE' ? Promise.reject(error) : bound({ type: 'udp4' }, '0.0.0.0', port, hear),
  );
}

/** On Unix a socket on one address hears no broadcasts. Windows gives it them, and refuses these sockets. */
async function forBroadcasts(address: string, port: number, hear: OnDatagram): Promise<Socket[]> {
  const own = Object.values(networkInterfaces())
    .flat()
    .find((each) => each?.family === 'IPv4' && each.address === address);
  if (!own?.cidr) return [];
  const mask = own.netmask.split('.').map(Number);
  const broadcast = address.split('.').map((part, at) => Number(part) | (255 - mask[at]));
  const network = new BlockList();
  network.addSubnet(address, Number(own.cidr.split('/')[1]));
  const shared = { type: 'udp4', reuseAddr: true } as const;
  const attempts = await Promise.allSettled([
    bound(shared, broadcast.join('.'), port, hear),
    bound(shared, EVERYONE, port, (sender, datagram) => network.check(sender) && hear(sender, datagram)),
  ]);
  return attempts.flatMap((attempt) => (attempt.status === 'fulfilled' ? [attempt.value] : []));
}

/** Listens on an address of this machine, or on all for `null`. The port is not shared: that would split the data. */
export async function listen(address: string | null, port: number, hear: OnDatagram): Promise<Socket[]> {
  if (address === null) return [await onAllAddresses(port, hear)];
  const socket = await bound({ type: isIPv6(address) ? 'udp6' : 'udp4' }, address, port, hear);
  return [socket, ...(await forBroadcasts(address, port, hear))];
}
