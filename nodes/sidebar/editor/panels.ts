import { t } from '../../editor/red';
import type { Snapshot } from '../snapshot';
import { MapPanel } from './map-panel';
import { statelessPanel, icon, type Panel, preference, combinePanels } from './parts';
import { details, PositionPanel } from './position-panel';
import { RawLines } from './raw-lines';
import { signals, sky } from './satellites';
import type { RemoteReceiver } from './server';
import { isCommandable } from './setting-row';
import { restartPanel, settingsPanel } from './settings-panel';
import { SimulatorPanel } from './simulator-panel';
import { otherSettings, statusBits } from './status-panel';
import { problems, summaryLine } from './summary';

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
  { title: 'sidebar.settings', icon: 'sliders', create: settingsPanel },
  { title: 'sidebar.map', icon: 'map-marker', startsOpen: true, create: () => new MapPanel() },
  {
    title: 'sidebar.simulator',
    icon: 'flask',
    startsOpen: true,
    create: (receiver) => new SimulatorPanel(receiver),
    appliesTo: ({ mayWrite }, { simulatedFaults, isInUse }) => mayWrite && isInUse && simulatedFaults !== null,
  },
  { title: 'sidebar.sky', icon: 'dot-circle-o', startsOpen: true, create: () => statelessPanel(sky) },
  { title: 'sidebar.signals', icon: 'signal', create: () => statelessPanel(signals) },
  { title: 'sidebar.restart', icon: 'refresh', create: restartPanel, appliesTo: isCommandable },
  {
    title: 'sidebar.statusBits',
    icon: 'heartbeat',
    create: () => statelessPanel(statusBits),
    appliesTo: mayHaveReplies,
  },
  {
    title: 'sidebar.otherSettings',
    icon: 'lock',
    create: () => statelessPanel(otherSettings),
    appliesTo: mayHaveReplies,
  },
  { title: 'sidebar.details', icon: 'list-ul', create: () => statelessPanel(details) },
  { title: 'sidebar.rawLines', icon: 'terminal', create: (receiver) => new RawLines(receiver) },
];

/** Builds a collapsible section when it first applies, so that a read-only user's page contains no controls. */
function collapsible(section: Section, receiver: RemoteReceiver): Panel {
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

function withClass(className: string, panel: Panel): Panel {
  panel.element.addClass(className);
  return panel;
}

/** Builds all panels of one receiver. `banner` stays in view with the summary line. */
export function panelsFor(receiver: RemoteReceiver, banner: JQuery): Panel {
  const summary = withClass('geos-verdict', statelessPanel(summaryLine));
  return combinePanels(
    { ...summary, element: $('<div class="geos-sticky">').append(summary.element, banner) },
    new PositionPanel(),
    withClass('geos-problems', statelessPanel(problems)),
    ...SECTIONS.map((section) => collapsible(section, receiver)),
  );
}

/** Unfolds the first section of a receiver's panels, which is its settings, and scrolls it up to the summary line. */
export function revealSettings(panels: JQuery): void {
  const section = panels.find('details').first();
  if (!section.prop('open')) section.children('summary')[0].click();
  section.css('scroll-margin-top', panels.find('.geos-sticky').outerHeight() ?? 0)[0].scrollIntoView();
}
