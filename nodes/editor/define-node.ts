// Registers a node type with the editor from its table of properties, which gives the defaults and the validation.
import { DEFAULT_NAME } from '../../lib/fixes/fix';
import type { Text } from '../../lib/util/text';
import { isEnvReference } from '../shared/environment';
import { isUnset, type Properties, type Property, readProperties, type ValuesOf } from '../shared/properties';
import { addSearchWords } from './palette-search';
import { chooseFirstReceiver, showDeletedReceiver } from './receiver-choice';
import { RED, say, t } from './red';

export type StoredNode = Record<string, unknown> & { id: string };

export interface Dialog<Table extends Properties> {
  node: StoredNode;
  /** Holds the node's properties as they were when the dialog opened. */
  values: ValuesOf<Table>;
  field(name: string): JQuery;
  /** Returns the current values of the dialog's fields. */
  entered(): ValuesOf<Table>;
}

export interface NodeDescription<Table extends Properties> {
  /** The flow library draws the node from these five, so they must be literals. A config node has only the first. */
  category: 'GNSS' | 'config';
  color?: '#7fb8a4';
  icon?: string;
  inputs?: 0 | 1;
  outputs?: number;
  /** Gives the number of inputs, where that depends on the properties. */
  inputsFor?(values: NoInfer<ValuesOf<Table>>, node: Record<string, unknown>): 0 | 1;
  inputLabel?: string;
  outputLabels?(values: NoInfer<ValuesOf<Table>>): string[];
  /** This is the catalog key of more words by which the palette's search finds the node. */
  searchWords?: string;
  properties: Table;
  /** Gives the catalog key of a property's label, where that is not `label.NAME`. */
  labelKeys?: Record<string, string>;
  needsReceiver?: boolean;
  credentials?: Record<string, { type: 'text' | 'password' }>;
  /** Checks whether a property is in use, given the others. An unused one is hidden and not validated. */
  applies?(name: string, values: NoInfer<ValuesOf<Table>>): boolean;
  /**
   * Names the property that `applies` depends on. While it is an `${ENV}`, all fields are shown and none is required.
   */
  decidedBy?: string;
  /** These properties must be filled in wherever they apply. */
  required?: string[] | ((values: NoInfer<ValuesOf<Table>>) => string[]);
  /** Returns the reason why a property conflicts with the others, or `null`. */
  conflict?(name: string, values: NoInfer<ValuesOf<Table>>): Text | null;
  label(values: ValuesOf<Table>, node: StoredNode): string;
  /** Builds the dynamic parts of the dialog. The function that it returns reads the properties that have no field. */
  prepare?(dialog: Dialog<Table>): (() => Record<string, unknown>) | void;
}

/** Maps each property that names a config node to that node's type. Node-RED builds and validates these fields. */
const CONFIG_TYPES: Record<string, string | undefined> = { receiver: 'geos-receiver', tls: 'tls-config' };

/** Selects a stored value. If the list lacks it, as with an `${ENV}`, it is added. */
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

function errorFor(property: Property<unknown>, value: unknown, isRequired: boolean): string | null {
  if (isUnset(value)) return isRequired ? t('editor.required') : null;
  if (isEnvReference(value)) return null;
  const ambiguity = property.ambiguity?.(value);
  if (ambiguity) return say(ambiguity);
  const usable = property.read(value);
  if (usable !== undefined) {
    const validationError = property.validationError?.(usable);
    return validationError ? say(validationError) : null;
  }
  return property.range
    ? t(property.isWhole ? 'editor.notWhole' : 'editor.outOfRange', property.range)
    : t('editor.notAllowed');
}

function registerType<Table extends Properties>(type: string, description: NodeDescription<Table>): void {
  const { category, color, icon, inputs, outputs, inputsFor, inputLabel, properties } = description;
  const isInPalette = category !== 'config';
  const field = (name: string): JQuery => $(`#node-${isInPalette ? '' : 'config-'}input-${name}`);
  const valuesOf = (node: StoredNode): ValuesOf<Table> => readProperties(properties, node);
  let open: { node: StoredNode; collect: (() => Record<string, unknown>) | void } | null = null;

  const enteredText = (): Record<string, unknown> => {
    const read = (input: JQuery): unknown => (input.is(':checkbox') ? input.prop('checked') : input.val());
    return Object.fromEntries(Object.keys(properties).map((name) => [name, read(field(name))]));
  };
  const entered = (): ValuesOf<Table> => readProperties(properties, enteredText());

  const dependsOnVariable = (node: StoredNode): boolean => {
    const { decidedBy } = description;
    return decidedBy !== undefined && isEnvReference(open?.node === node ? field(decidedBy).val() : node[decidedBy]);
  };

  const definitionOf = (name: string, property: Property<unknown>): object => {
    const configType = CONFIG_TYPES[name];
    if (configType)
      return { value: '', type: configType, required: name === 'receiver' && description.needsReceiver === true };
    return {
      value: property.valueWhenNew ?? property.value,
      // Node-RED accepts a string as the reason only from a validator that has two parameters.
      validate(this: StoredNode, value: unknown, _options: unknown): true | string {
        const values = open?.node === this ? entered() : valuesOf(this);
        if (description.applies?.(name, values) === false) return true;
        const { required = [] } = description;
        const isRequired =
          (Array.isArray(required) ? required : required(values)).includes(name) && !dependsOnVariable(this);
        const conflict = description.conflict?.(name, values);
        const reason = conflict ? say(conflict) : errorFor(property, value, isRequired);
        return reason === null || `${t(description.labelKeys?.[name] ?? `label.${name}`)}: ${reason}`;
      },
    };
  };

  const updateVisibleRows = (): void => {
    const values = entered();
    const showsAll = open !== null && dependsOnVariable(open.node);
    for (const row of field('name').closest('form').find('[data-geos-for]')) {
      const name = row.dataset.geosFor ?? '';
      $(row).toggle((showsAll && !$(row).is('.form-tips')) || description.applies?.(name, values) !== false);
    }
  };

  const close = (): void => void (open = null);

  // The number of inputs is not stored, so that it cannot contradict the properties. It is set on import and on undo.
  const updateInputs = (node: StoredNode): void => {
    if (node.type === type) node.inputs = inputsFor?.(valuesOf(node), node);
  };
  if (inputsFor) for (const event of ['nodes:add', 'nodes:change']) RED.events.on(event, updateInputs);

  RED.nodes.registerType(type, {
    category,
    defaults: Object.fromEntries(
      Object.entries(properties).map(([name, property]) => [name, definitionOf(name, property)]),
    ),
    credentials: description.credentials,
    label(this: StoredNode): string {
      return description.label(valuesOf(this), this);
    },
    ...(isInPalette && {
      color,
      icon,
      inputs,
      outputs,
      paletteLabel: type.replace('-', ' '),
      onpaletteadd: () => addSearchWords(type, description.searchWords),
      inputLabels: () => inputLabel && t(inputLabel),
      outputLabels(this: StoredNode, port: number): string | undefined {
        const key = description.outputLabels?.(valuesOf(this))[port];
        return key && t(key);
      },
      labelStyle(this: StoredNode): string {
        return this.name ? 'node_label_italic' : '';
      },
    }),
    onadd(this: StoredNode): void {
      if ('receiver' in properties) chooseFirstReceiver(this);
    },
    oneditprepare(this: StoredNode): void {
      for (const [name, property] of Object.entries(properties)) {
        // A missing property means its default, so storing the default does not change the node's behaviour.
        this[name] ??= structuredClone(property.value);
        if (!CONFIG_TYPES[name] && field(name).length > 0)
          fill(field(name), property, this[name] === '' ? property.value : this[name]);
      }
      open = { node: this, collect: description.prepare?.({ node: this, values: valuesOf(this), field, entered }) };
      if ('receiver' in properties) showDeletedReceiver(this, field('receiver'));
      field('name').closest('form').on('change', 'select, :checkbox', updateVisibleRows);
      updateVisibleRows();
    },
    oneditsave(this: StoredNode): void {
      for (const [name, value] of Object.entries(open?.collect?.() ?? {})) this[name] = value;
      // Node-RED removes the wires of a lost input before it reports the change.
      if (inputsFor) this.inputs = inputsFor(entered(), enteredText());
      close();
    },
    oneditcancel: close,
    oneditdelete: close,
  });
}

/** The flow library finds node types by parsing calls of a method `registerType` with a literal name and object. */
export const geosNodes = { registerType };

/** Returns the name of the receiver that a node uses, for the node's label. */
export function receiverName(id: string): string | null {
  const receiver = RED.nodes.node(id);
  return receiver ? receiver.name || DEFAULT_NAME : null;
}
