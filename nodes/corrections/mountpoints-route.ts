import type { Clock } from '../../lib/util/clock';
import { addressOf, type Caster } from '../../lib/corrections/caster';
import { CasterError, remedyFor } from '../../lib/corrections/conditions';
import { mountpointsIn } from '../../lib/corrections/mountpoint';
import { withPosition } from '../../lib/corrections/rover';
import { fetchSourceTable } from '../../lib/corrections/source-table';
import type { Fix } from '../../lib/fixes/fix';
import type { Point } from '../../lib/geo/sphere';
import type { Receiver } from '../../lib/receiver';
import type { Text } from '../../lib/util/text';
import { isEnvReference } from '../shared/environment';
import { readProperties } from '../shared/properties';
import type { Runtime } from '../shared/runtime';
import { casterOf, type Login } from './caster-settings';
import { CORRECTIONS_PROPERTIES, type CorrectionsProperties } from './properties';

/** Holds the settings of a running geos-corrections node, which may differ from those in its open dialog. */
export interface Deployed {
  options: CorrectionsProperties;
  login: Login;
}

type Body = Record<string, unknown>;

/** The position only gives each mountpoint's distance, so the dialog does not wait long for it. */
const FIX_WAIT_MS = 5000;
const ADDRESS_FIELDS = ['host', 'port', 'tls'] as const;

/** Returns the receiver's position. If none is known, it opens the receiver briefly and waits for a fix. */
async function positionOf(receiver: Receiver | undefined, clock: Clock): Promise<Point | null> {
  const latest = receiver?.device.lastFix ?? null;
  const known = withPosition(latest) ?? latest?.lastKnown ?? null;
  if (!receiver || known) return known;
  // A receiver is open while it has a user, and any object can stand for one.
  const user = {};
  const position = await new Promise<Point | null>((resolve) => {
    const finish = (found: Point | null): void => {
      cancel();
      receiver.connection.off('fix', onFix);
      resolve(found);
    };
    const onFix = (fix: Fix): void => void (fix.valid && finish(withPosition(fix)));
    const cancel = clock.after(FIX_WAIT_MS, () => finish(null));
    receiver.connection.on('fix', onFix);
    receiver.join(user);
  });
  await receiver.leave(user);
  return position;
}

/** Replaces each `${ENV}` with the deployed node's value, because the dialog cannot resolve variables. */
function withEnvironment(body: Body, node: Deployed | undefined): Body {
  const fromNode = ADDRESS_FIELDS.filter((name) => node && isEnvReference(body[name]));
  return { ...body, ...Object.fromEntries(fromNode.map((name) => [name, node?.options[name]])) };
}

/**
 * Registers the route that lists a caster's mountpoints. Its body holds the dialog's values: `{id, host, port, tls,
 * receiver}`, and `user` and `password` as far as the dialog knows them.
 */
export function registerMountpointsRoute(runtime: Runtime, deployed: Map<string, Deployed>): void {
  const { RED, receivers, say, clock } = runtime;

  const casterFor = (body: Body, options: CorrectionsProperties, node: Deployed | undefined): Caster => {
    // Stored credentials are sent only to the caster that the deployed node uses.
    const isOwnCaster =
      node?.options.source === 'ntrip' && ADDRESS_FIELDS.every((name) => node.options[name] === options[name]);
    const stored = isOwnCaster ? node.login : {};
    const given = (name: keyof Login): unknown =>
      body[name] === undefined || isEnvReference(body[name]) ? stored[name] : body[name];
    const caster = casterOf(
      RED,
      options,
      isOwnCaster || body.password !== undefined ? { user: given('user'), password: given('password') } : {},
    );
    // A tls-config that is not deployed yet still selects TLS, with the default options.
    return caster.tls === 'missing' ? { ...caster, tls: {} } : caster;
  };

  RED.httpAdmin.post('/geos/mountpoints', RED.auth.needsPermission('geos.write'), (request, response, next) => {
    const body: Body = { ...(request.body as Body | undefined) };
    const node = deployed.get(String(body.id));
    const unusable: string[] = [];
    const options = readProperties(CORRECTIONS_PROPERTIES, withEnvironment(body, node), (name) => unusable.push(name));
    const refuse = (status: number, code: string, text: Text): void =>
      void response.status(status).json({ code, message: say(text), text });
    if (unusable.length > 0 || addressOf(options) === '') return refuse(400, 'noHost', remedyFor('noHost', {}));

    const table = fetchSourceTable(casterFor(body, options, node), clock);
    Promise.all([table, positionOf(receivers.byId.get(options.receiver), clock)]).then(
      ([text, position]) => response.json(mountpointsIn(text, position)),
      (error: unknown) => {
        if (!(error instanceof CasterError)) return next(error);
        const source = { key: 'corrections.from.caster', values: { address: addressOf(options) } };
        // This request is for the caster's root, so "not found" means that the server has no source table.
        const condition = error.condition === 'noMountpoint' ? 'notCaster' : error.condition;
        refuse(502, condition, remedyFor(condition, { ...error.values, source }));
      },
    );
  });
}
