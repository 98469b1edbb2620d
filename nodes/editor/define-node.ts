import { DEFAULT_NAME } from '../../lib/fixes/fix';
import type { Text } from '../../lib/util/text';
import { isEnvReference } from '../shared/environment';
import { isUnset, type Properties, type Property, readProperties, type ValuesOf } from '../shared/properties';
import { RED, say, t } from './red';

export type StoredNode = Record<string, unknown> & { id: string };

export interface Dialog<Table extends Properties> {
  node: StoredNode;
  /** The node's properties as they were when the dialog opened. */
  values: ValuesOf<Table>;
  field(name: string): JQuery;
  /** What its fields hold now. */
  entered(): ValuesOf<Table>;
}

export interface NodeDescription<Table extends Properties> {
  type: string;
  properties: Table;
  /** Missing for a config node. */
  palette?: { icon: string; inputs: 0 | 1; inputLabel?: string; outputLabels(values: ValuesOf<Table>): string[] };
  needsReceiver?: boolean;
  credentials?: Record<string, { type: 'text' | 'password' }>;
  /** Whether a property is in use, given the others. One that is not is hidden and not checked. */
  applies?(name: string, values: NoInfer<ValuesOf<Table>>): boolean;
  /** The property that `applies` goes by. While it is an `${ENV}`, everything is shown and nothing is required. */
  decidedBy?: string;
  /** Properties that must be filled in wherever they apply. */
  required?: string[] | ((values: NoInfer<ValuesOf<Table>>) => string[]);
  /** What is wrong with a property, given the others. */
  conflict?(name: string, values: NoInfer<ValuesOf<Table>>): Text | null;
  label(values: ValuesOf<Table>, node: StoredNode): string;
  /** Builds what the template cannot. Gives the values of properties that have no field of their own. */
  prepare?(dialog: Dialog<Table>): (() => Record<string, unknown>) | void;
}

const COLOUR = '#7fb8a4';

/** The properties that name a config node, with its type. Node-RED builds and checks their fields. */
const CONFIG_TYPES: Record<string, string | undefined> = { receiver: 'geos-receiver', tls: 'tls-config' };
const SEARCH_WORDS = 'GPS GNSS GLONASS NMEA ГНСС ГЛОНАСС';

/** Shows a stored value, keeping one that the field would not offer, such as `${ENV}`. */
export function fillSelect(select: JQuery, value: string): void {
  const isOffered = select.find('option').is((_, option) => $(option).val() === value);
  if (!isOffered) select.append($('<option>').val(value).text(value));
  select.val(value);
}

function fill(field: JQuery, property: Property<unknown>, stored: unknown): void {
  if (field.is('select')) fillSelect(field, String(property.read(stored) ?? stored));
  else if (!field.is(':checkbox')) field.val(String(stored));
  else if (isEnvReference(stored)) field.attr('type', 'text').val(stored).addClass('geos-short');
  else field.prop('checked', (property.read(stored) ?? property.value) === true);
}

function complaint(property: Property<unknown>, value: unknown, isRequired: boolean): string | null {
  if (isUnset(value)) return isRequired ? t('editor.required') : null;
  if (isEnvReference(value)) return null;
  const usable = property.read(value);
  if (usable !== undefined) {
    const objection = property.objection?.(usable);
    return objection ? say(objection) : null;
  }
  return property.range
    ? t(property.isWhole ? 'editor.notWhole' : 'editor.outOfRange', property.range)
    : t('editor.notAllowed');
}

export function defineNode<Table extends Properties>(description: NodeDescription<Table>): void {
  const { type, properties, palette } = description;
  const field = (name: string): JQuery => $(`#node-${palette ? '' : 'config-'}input-${name}`);
  const valuesOf = (node: StoredNode): ValuesOf<Table> => readProperties(properties, node);
  let open: { node: StoredNode; collect: (() => Record<string, unknown>) | void } | null = null;

  const entered = (): ValuesOf<Table> => {
    const read = (input: JQuery): unknown => (input.is(':checkbox') ? input.prop('checked') : input.val());
    return readProperties(
      properties,
      Object.fromEntries(Object.keys(properties).map((name) => [name, read(field(name))])),
    );
  };

  const isUndecided = (node: StoredNode): boolean => {
    const { decidedBy } = description;
    return decidedBy !== undefined && isEnvReference(open?.node === node ? field(decidedBy).val() : node[decidedBy]);
  };

  const definitionOf = (name: string, property: Property<unknown>): object => {
    const configType = CONFIG_TYPES[name];
    if (configType)
      return { value: '', type: configType, required: name === 'receiver' && description.needsReceiver === true };
    return {
      value: property.valueWhenNew ?? property.value,
      // Node-RED takes a text as the reason only from a validator of two parameters.
      validate(this: StoredNode, value: unknown, _options: unknown): true | string {
        const values = open?.node === this ? entered() : valuesOf(this);
        if (description.applies?.(name, values) === false) return true;
        const { required = [] } = description;
        const isRequired = (Array.isArray(required) ? required : required(values)).includes(name) && !isUndecided(this);
        const conflict = description.conflict?.(name, values);
        const reason = conflict ? say(conflict) : complaint(property, value, isRequired);
        return reason === null || `${t(`label.${name}`)}: ${reason}`;
      },
    };
  };

  const showWhatApplies = (): void => {
    const values = entered();
    const showsAll = open !== null && isUndecided(open.node);
    for (const row of field('name').closest('form').find('[data-geos-for]')) {
      const name = row.dataset.geosFor ?? '';
      $(row).toggle((showsAll && !$(row).is('.form-tips')) || description.applies?.(name, values) !== false);
    }
  };

  const close = (): void => void (open = null);

  RED.nodes.registerType(type, {
    category: palette ? 'GNSS' : 'config',
    defaults: Object.fromEntries(
      Object.entries(properties).map(([name, property]) => [name, definitionOf(name, property)]),
    ),
    credentials: description.credentials,
    label(this: StoredNode): string {
      return description.label(valuesOf(this), this);
    },
    ...(palette && {
      color: COLOUR,
      icon: palette.icon,
      inputs: palette.inputs,
      outputs: palette.outputLabels(readProperties(properties, {})).length,
      paletteLabel: type.replace('-', ' '),
      // The palette's search reads a node's type and this attribute, and knows no keywords.
      onpaletteadd(): void {
        $(`[data-palette-type="${type}"]`).attr('data-palette-label', (_, label) => `${label} ${SEARCH_WORDS}`);
      },
      inputLabels: () => palette.inputLabel && t(palette.inputLabel),
      outputLabels(this: StoredNode, port: number): string {
        return t(palette.outputLabels(valuesOf(this))[port]);
      },
      labelStyle(this: StoredNode): string {
        return this.name ? 'node_label_italic' : '';
      },
    }),
    oneditprepare(this: StoredNode): void {
      for (const [name, property] of Object.entries(properties)) {
        // A missing property means its default, so writing it in changes nothing.
        this[name] ??= structuredClone(property.value);
        if (!CONFIG_TYPES[name] && field(name).length > 0)
          fill(field(name), property, this[name] === '' ? property.value : this[name]);
      }
      open = { node: this, collect: description.prepare?.({ node: this, values: valuesOf(this), field, entered }) };
      field('name').closest('form').on('change', 'select, :checkbox', showWhatApplies);
      showWhatApplies();
    },
    oneditsave(this: StoredNode): void {
      for (const [name, value] of Object.entries(open?.collect?.() ?? {})) this[name] = value;
      close();
    },
    oneditcancel: close,
    oneditdelete: close,
  });
}

/** The name of the receiver that a node uses, for its label. */
export function receiverName(id: string): string | null {
  const receiver = RED.nodes.node(id);
  return receiver ? receiver.name || DEFAULT_NAME : null;
}
