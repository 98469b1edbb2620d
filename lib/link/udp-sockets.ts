import { createSocket, type RemoteInfo, type Socket, type SocketOptions } from 'node:dgram';
import { once } from 'node:events';
import { BlockList, isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';

export type OnDatagram = (sender: string, datagram: Buffer) => void;

const LIMITED_BROADCAST = '255.255.255.255';

async function bindSocket(
  options: SocketOptions,
  address: string,
  port: number,
  onDatagram: OnDatagram,
): Promise<Socket> {
  // A dual-stack socket shows an IPv4 sender as ::ffff:192.168.1.20.
  const onMessage = (datagram: Buffer, from: RemoteInfo): void =>
    onDatagram(from.address.replace(/^::ffff:/, ''), datagram);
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

function onAllAddresses(port: number, onDatagram: OnDatagram): Promise<Socket> {
  return bindSocket({ type: 'udp6' }, '::', port, onDatagram).catch((error: NodeJS.ErrnoException) =>
    // Any failure but a port in use may mean that IPv6 is turned off, so IPv4 alone is tried.
    error.code === 'EADDRINUSE' ? Promise.reject(error) : bindSocket({ type: 'udp4' }, '0.0.0.0', port, onDatagram),
  );
}

/**
 * Opens extra sockets for broadcasts, which a Unix socket that is bound to one address does not receive. Windows
 * delivers them to that socket and refuses the extra ones, so failures are ignored.
 */
async function forBroadcasts(address: string, port: number, onDatagram: OnDatagram): Promise<Socket[]> {
  const own = Object.values(networkInterfaces())
    .flat()
    .find((each) => each?.family === 'IPv4' && each.address === address);
  // Only IPv4 has broadcasts.
  if (!own?.cidr) return [];
  const mask = own.netmask.split('.').map(Number);
  const broadcast = address.split('.').map((part, at) => Number(part) | (255 - mask[at]));
  const network = new BlockList();
  network.addSubnet(address, Number(own.cidr.split('/')[1]));
  const shared = { type: 'udp4', reuseAddr: true } as const;
  // The limited broadcast address is the same on every interface, so only senders on our subnet are accepted there.
  const attempts = await Promise.allSettled([
    bindSocket(shared, broadcast.join('.'), port, onDatagram),
    bindSocket(
      shared,
      LIMITED_BROADCAST,
      port,
      (sender, datagram) => network.check(sender) && onDatagram(sender, datagram),
    ),
  ]);
  return attempts.flatMap((attempt) => (attempt.status === 'fulfilled' ? [attempt.value] : []));
}

/**
 * Listens on one address of this machine, or on all for `null`. Only the broadcast sockets share their port with other
 * programs, because each broadcast reaches every listener, but a unicast datagram only one.
 */
export async function listen(address: string | null, port: number, onDatagram: OnDatagram): Promise<Socket[]> {
  if (address === null) return [await onAllAddresses(port, onDatagram)];
  const socket = await bindSocket({ type: isIPv6(address) ? 'udp6' : 'udp4' }, address, port, onDatagram);
  return [socket, ...(await forBroadcasts(address, port, onDatagram))];
}
