import type { Result } from '../../../lib/control/steps';
import { RED, say, t } from '../../editor/red';
import { ajax, getJson, READ_TIMEOUT_MS } from '../../editor/requests';
import type { Refusal, Snapshot } from '../snapshot';

/** The texts of these errors name commands and message properties, which mean nothing beside the sidebar's controls. */
const REFUSALS: Record<string, string | undefined> = {
  'errors.noAnswer': 'sidebar.refusal.noAnswer',
  'errors.noAnswerAsleep': 'sidebar.refusal.asleep',
  'errors.staysAsleep': 'sidebar.refusal.asleep',
  'errors.wakesByItself': 'sidebar.refusal.asleep',
  'errors.notConfirmed': 'sidebar.refusal.notConfirmed',
  'errors.notConfirmedInBacklog': 'sidebar.refusal.notConfirmedInBacklog',
  'errors.otherSpeed': 'sidebar.refusal.otherBaudRate',
  'errors.lostAfterChange': 'sidebar.refusal.lostAfterChange',
  'errors.lockoutLine': 'sidebar.refusal.serverLine',
  'errors.lockoutLoad': 'sidebar.refusal.overload',
};

/** Returns the reason why a request failed, in the editor's language. `isRetried` means that it is polled again. */
export function reasonOf(failure: unknown, permission: 'geos.read' | 'geos.write', isRetried = false): string {
  const { status, responseJSON } = failure as { status?: number; responseJSON?: Partial<Refusal> };
  const { text } = responseJSON ?? {};
  if (text) return say({ ...text, key: REFUSALS[text.key] ?? text.key });
  if (status === 401) return t('sidebar.notAllowed', { permission });
  return t(isRetried ? 'sidebar.noServer' : 'sidebar.noAnswer');
}

/** Calls the admin routes of one deployed receiver. */
export class RemoteReceiver {
  readonly mayWrite = RED.user.hasPermission('geos.write');
  private readonly url: string;

  constructor(readonly id: string) {
    this.url = `geos/receivers/${encodeURIComponent(id)}`;
  }

  snapshot(): Promise<Snapshot> {
    return getJson(this.url);
  }

  capture(): Promise<Blob> {
    return ajax({ url: `${this.url}/capture`, xhrFields: { responseType: 'blob' }, timeout: READ_TIMEOUT_MS });
  }

  command(request: object): Promise<{ results: Result[] }> {
    return this.post('commands', request);
  }

  simulate(faults: object): Promise<Snapshot['simulatedFaults']> {
    return this.post('simulate', faults);
  }

  private post<Answer>(route: string, body: object): Promise<Answer> {
    const data = JSON.stringify(body);
    return ajax({ url: `${this.url}/${route}`, method: 'POST', contentType: 'application/json', data });
  }
}
