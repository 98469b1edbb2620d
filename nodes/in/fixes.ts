import type { Node } from 'node-red';
import type { Cancel } from '../../lib/util/clock';
import type { Fix } from '../../lib/fixes/fix';
import type { Receiver } from '../../lib/receiver';
import { FixGates } from '../shared/fix-gates';
import type { OutputOptions } from '../shared/output-properties';
import type { Runtime } from '../shared/runtime';
import type { StatusLine } from '../shared/status-line';
import { DatumBuffer } from './datum-buffer';

/** Another program may change the receiver's datum. This bounds how long that goes unseen, with little traffic. */
const ASK_FOR_DATUM_MS = 60_000;

/** `passed` is the fix to send, or `null` if the node's options reject it. Other nodes share both objects. */
type FixListener = (received: Fix, passed: Fix | null, arrivedAt: number) => void;

/** Applies a node's options to a receiver's fixes, and shows their quality or what is wrong with them. */
export function checkFixes(
  runtime: Runtime,
  node: Node,
  options: OutputOptions,
  receiver: Receiver,
  status: StatusLine,
  listener: FixListener,
): Cancel {
  const { connection, name } = receiver;
  // The gate holds back the fixes that the user's filters reject. `statusKey` then says what is wrong with them.
  const gates = new FixGates(runtime, node, options);
  const gate = gates.open(name);

  const check = (fix: Fix, arrivedAt: number): void => {
    listener(fix, gate.pass(fix), arrivedAt);
    // A fix that is completed after the link has failed must not replace the link's status.
    if (connection.state !== 'connected') return;
    const { statusKey } = gates;
    if (statusKey) status.show('yellow', statusKey);
    else status.showQuality(fix.quality);
  };

  const buffer = options.toWgs84 ? new DatumBuffer(receiver, check) : null;
  const stopAsking = options.toWgs84 ? receiver.startPolling(ASK_FOR_DATUM_MS) : null;
  const onFix = (fix: Fix): void => {
    if (buffer) buffer.add(fix, runtime.clock.now());
    else check(fix, runtime.clock.now());
    if (buffer?.isHolding && connection.state === 'connected') status.show('yellow', 'askingDatum');
  };

  connection.on('fix', onFix);
  return () => {
    connection.off('fix', onFix);
    buffer?.stop();
    stopAsking?.();
  };
}
