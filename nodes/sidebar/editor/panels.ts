import { t } from '../../editor/red';
import type { Snapshot } from '../snapshot';
import { MapPanel } from './map-panel';
import { drawn, icon, type Panel, preference, together } from './parts';
import { details, Position } from './position';
import { RawLines } from './raw-lines';
import { signals, sky } from './satellites';
import type { RemoteReceiver } from './server';
import { isCommandable } from './setting-row';
import { restartPanel, settingsPanel } from './settings-panel';
import { SimulatorPanel } from './simulator-panel';
import { otherSettings, statusBits } from './status-panel';
import { troubles, verdict } from './verdict';

interface Section {
  title: string;
  icon: string;
  startsOpen?: boolean;
  create(receiver: RemoteReceiver): Panel;
  appliesTo?(receiver: RemoteReceiver, snapshot: Snapshot): boolean;
}

const mayHaveReplies = (_: RemoteReceiver, { unsupported, report }: Snapshot): boolean =>
  unsupported === null || report.status !== null;

const SECTIONS: Section[] = [
  { title: 'sidebar.map', icon: 'map-marker', startsOpen: true, create: () => new MapPanel() },
  {
    title: 'sidebar.simulator',
    icon: 'flask',
    startsOpen: true,
    create: (receiver) => new SimulatorPanel(receiver),
    appliesTo: ({ mayWrite }, { simulatedFaults, isInUse }) => mayWrite && isInUse && simulatedFaults !== null,
  },
  { title: 'sidebar.sky', icon: 'dot-circle-o', startsOpen: true, create: () => drawn(sky) },
  { title: 'sidebar.signals', icon: 'signal', create: () => drawn(signals) },
  { title: 'sidebar.settings', icon: 'sliders', create: settingsPanel },
  { title: 'sidebar.restart', icon: 'refresh', create: restartPanel, appliesTo: isCommandable },
  { title: 'sidebar.statusBits', icon: 'heartbeat', create: () => drawn(statusBits), appliesTo: mayHaveReplies },
  { title: 'sidebar.otherSettings', icon: 'lock', create: () => drawn(otherSettings), appliesTo: mayHaveReplies },
  { title: 'sidebar.details', icon: 'list-ul', create: () => drawn(details) },
  { title: 'sidebar.rawLines', icon: 'terminal', create: (receiver) => new RawLines(receiver) },
];

/** Builds a collapsible section when it first applies, so that a read-only user's page contains no controls. */
function folding(section: Section, receiver: RemoteReceiver): Panel {
  const isOpen = preference(section.title);
  const summary = $('<summary>').append(icon(section.icon), $('<span>').text(t(section.title)));
  const element = $('<details>').prop('open', (isOpen.get() ?? String(section.startsOpen)) === 'true');
  summary.on('click', () => isOpen.set(String(!element.prop('open'))));
  let panel: Panel | null = null;
  return {
    element,
    show(snapshot) {
      const applies = section.appliesTo?.(receiver, snapshot) ?? true;
      element.toggle(applies);
      if (!applies) return;
      if (!panel) element.append(summary, (panel = section.create(receiver)).element.addClass('geos-panel'));
      panel.show(snapshot);
    },
  };
}

function classed(className: string, panel: Panel): Panel {
  panel.element.addClass(className);
  return panel;
}

/** Builds all panels of one receiver. */
export function panelsFor(receiver: RemoteReceiver): Panel {
  return together(
    classed('geos-verdict', drawn(verdict)),
    new Position(),
    classed('geos-troubles', drawn(troubles)),
    ...SECTIONS.map((section) => folding(section, receiver)),
  );
}
