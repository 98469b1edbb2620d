import type { Cancel } from '../../lib/util/clock';
import type { Fix } from '../../lib/fixes/fix';
import type { FixGate } from '../../lib/fixes/fix-gate';
import { type Verdict, verdictOf } from '../../lib/health/verdict';
import type { Receiver } from '../../lib/receiver';
import { DatumBuffer } from './datum-buffer';

/** Another program may change the receiver's datum. This bounds how long that goes unseen, with little traffic. */
const ASK_FOR_DATUM_MS = 60_000;

/** Passes what a receiver sends to a node, until it is stopped. */
export interface Feed {
  verdict(): Verdict;
  stop: Cancel;
}

/** `passed` is the fix to send, or `null` if the node's options reject it. Other nodes share both objects. */
type FixListener = (received: Fix, passed: Fix | null, arrivedAt: number) => void;

/** Passes a receiver's fixes through a node's gate. */
export function checkFixes(receiver: Receiver, gate: FixGate, toWgs84: boolean, listener: FixListener): Feed {
  const { connection, clock } = receiver;
  const check = (fix: Fix, arrivedAt: number): void => listener(fix, gate.pass(fix), arrivedAt);
  const buffer = toWgs84 ? new DatumBuffer(receiver, check) : null;
  const stopAsking = toWgs84 ? receiver.startPolling(ASK_FOR_DATUM_MS) : null;
  const onFix = (fix: Fix): void => (buffer ? buffer.add(fix, clock.now()) : check(fix, clock.now()));

  connection.on('fix', onFix);
  receiver.gates.add(gate);
  return {
    verdict() {
      if (buffer?.isHolding && connection.state === 'connected')
        return { kind: 'warning', level: 'warning', status: 'askingDatum' };
      const position = { freshness: receiver.freshness, fix: gate.fix };
      return verdictOf({ ...receiver.linkFacts, position, filter: gate });
    },
    stop() {
      connection.off('fix', onFix);
      receiver.gates.delete(gate);
      buffer?.stop();
      stopAsking?.();
    },
  };
}
