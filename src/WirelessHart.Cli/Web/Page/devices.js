import { byId, element, nameButton, show } from './dom.js';
import {
    JOIN_STEPS, NONE, ago, alarmsOf, battery, deliveryOf, findingsOf, nickname, percent, reading, seconds, toneOf,
    updateRate,
} from './format.js';

const STATES = ['Missing', 'Refused', 'Lost', 'Silent', 'Joining', 'Quarantined', 'Operational'];
const collator = new Intl.Collator('en', { numeric: true });

export const statePill = device => element('span', { class: `pill ${toneOf(device)}` }, device.state);

const progress = device => device.steps > 0 && device.steps < JOIN_STEPS.length && element(
    'span',
    { class: `progress ${toneOf(device)}`, role: 'img', title: JOIN_STEPS[device.steps - 1] ?? '' },
    JOIN_STEPS.map((_, step) => element('i', step < device.steps ? { class: 'done' } : {})));

function state(device) {
    const title = device.findings[0]?.title;
    const note = title && title !== device.state && element('span', { class: 'note' }, title);
    return [statePill(device), progress(device), note];
}

// The last value of a device that is out of touch must not pass for a live one.
const lastReading = device =>
    device.reading?.quality === 'stale'
        ? element('span', { class: 'quiet' }, `was ${reading({ ...device.reading, quality: null })}`)
        : reading(device.reading);

const COLUMNS = [
    { title: 'Tag', key: device => device.name, cell: (device, view) => nameButton(view, device.address) },
    { title: 'State', key: device => 2 * STATES.indexOf(device.state) + !alarmsOf(device).length, cell: state },
    { title: 'Hops', numeric: true, key: device => device.hops, cell: device => device.hops ?? NONE },
    {
        title: 'Neighbours', numeric: true,
        key: device => device.neighbors, cell: device => device.state === 'Operational' ? `${device.neighbors}` : NONE,
    },
    {
        title: 'RSSI', numeric: true,
        key: device => device.rssi, cell: device => device.rssi == null ? NONE : `${device.rssi} dBm`,
    },
    { title: 'Update rate', numeric: true, key: device => device.rate.asked, cell: updateRate },
    { title: 'Reading', numeric: true, key: device => device.reading?.value, cell: lastReading },
    { title: 'Delivery', numeric: true, key: deliveryOf, cell: device => percent(deliveryOf(device)) },
    {
        title: 'Latency', numeric: true,
        key: device => device.traffic.p95, cell: device => seconds(device.traffic.p95),
    },
    { title: 'Battery', numeric: true, key: device => device.batteryYears, cell: battery },
    {
        title: 'Heard', numeric: true,
        key: device => device.lastHeard, cell: (device, view) => ago(view.now, device.lastHeard),
    },
];

const alignment = column => column.numeric ? { class: 'number' } : {};

// A wired instrument has no part in the mesh, so most of its cells are empty.
const wiredRow = (instrument, view) => element('tr', { class: 'wired' }, COLUMNS.map(column => element(
    'td', alignment(column),
    column.title === 'Tag' ? instrument.name
        : column.title === 'State' ? element('span', { class: 'quiet' }, 'Wired')
        : ['Reading', 'Heard'].includes(column.title) ? column.cell(instrument, view) : '')));

const matches = (view, device, text) => [
    device.name, device.address, nickname(device), device.state,
    ...[...device.findings, ...findingsOf(view, device)].map(finding => finding.title),
].some(field => field.toLowerCase().includes(text));

/** Every device, at first with those in trouble on top. */
export class DeviceTable {
    #view;
    #column = COLUMNS.find(column => column.title === 'State');
    #direction = 1;
    #headings = COLUMNS.map(column => element('th', alignment(column), element('button', {}, column.title)));

    constructor() {
        byId('devices').tHead.rows[0].append(...this.#headings);
        this.#headings.forEach((heading, index) => heading.addEventListener('click', () => {
            this.#direction = this.#column === COLUMNS[index] ? -this.#direction : 1;
            this.#column = COLUMNS[index];
            this.show(this.#view);
        }));
        byId('filter').addEventListener('input', () => this.show(this.#view));
    }

    show(view) {
        this.#view = view;
        if (!view) {
            return;
        }
        byId('unheard').textContent =
            `An unlisted mote was never heard. Is it in range, told to join, and set to ${view.networkId}?`;
        const order = this.#direction > 0 ? 'ascending' : 'descending';
        this.#headings.forEach((heading, index) =>
            heading.setAttribute('aria-sort', COLUMNS[index] === this.#column ? order : 'none'));
        const text = byId('filter').value.trim().toLowerCase();
        const behind = device => view.wired.filter(instrument => instrument.adapter === device.address);
        const named = instrument => instrument.name.toLowerCase().includes(text);
        const rows = view.devices.filter(device => matches(view, device, text) || behind(device).some(named))
            .sort((first, second) => this.#compare(first, second))
            .flatMap(device => [element(
                'tr', { 'data-address': device.address, class: device === view.selected ? 'selected' : '' },
                COLUMNS.map(column => element('td', alignment(column), column.cell(device, view)))),
            ...behind(device).map(instrument => wiredRow(instrument, view))]);
        show(byId('devices').tBodies[0], rows);
        byId('no-match').hidden = rows.length > 0;
    }

    // Devices without a value come last, whichever the direction.
    #compare(first, second) {
        const [one, other] = [first, second].map(this.#column.key);
        const order = one == null || other == null ? (one == null) - (other == null)
            : this.#direction * (typeof one === 'string' ? collator.compare(one, other) : one - other);
        return order || collator.compare(first.name, second.name);
    }
}
