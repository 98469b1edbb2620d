import type { Result } from '../../../lib/control/steps';
import { RED, say, t } from '../../editor/red';
import type { ReceiverEntry, Refusal, Snapshot } from '../snapshot';

const READ_MS = 10_000;

/** The URLs are relative, so that the editor adds its login token and its root path. */
const ajax = <Answer>(settings: JQuery.AjaxSettings): Promise<Answer> => Promise.resolve<Answer>($.ajax(settings));

export const listReceivers = (): Promise<ReceiverEntry[]> =>
  ajax({ url: 'geos/receivers', dataType: 'json', cache: false, timeout: READ_MS });

/** Returns the reason why a request failed, in the editor's language. Only the sidebar's own poll `isRetried`. */
export function reasonOf(failure: unknown, permission: 'geos.read' | 'geos.write', isRetried = false): string {
  const { status, responseJSON } = failure as { status?: number; responseJSON?: Partial<Refusal> };
  if (responseJSON?.text) return say(responseJSON.text);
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
    return ajax({ url: this.url, dataType: 'json', cache: false, timeout: READ_MS });
  }

  capture(): Promise<Blob> {
    return ajax({ url: `${this.url}/capture`, xhrFields: { responseType: 'blob' }, timeout: READ_MS });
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
