import { Chart } from './chart.js';
import { statePill } from './devices.js';
import { byId, element, nameButton, show } from './dom.js';
import {
    JOIN_STEPS, NONE, ago, battery, clock, count, findingsOf, nickname, reading, toneOf, updateRate,
} from './format.js';

const ROLES = ['parent', 'child', 'heard'];

// All that there is to tell of a listed device that was never heard.
const UNHEARD = { steps: [], periods: [], variables: [], neighbors: [], readings: [], latencies: [] };

const facts = pairs => pairs.filter(([, value]) => value && value !== NONE)
    .flatMap(([name, value]) => [element('dt', {}, name), element('dd', {}, value)]);

const finding = ({ severity, title, advice }) =>
    element('div', { class: `finding ${severity}` }, element('strong', {}, title), element('p', {}, advice));

function joinSteps(device, times) {
    const stopped = toneOf(device) === 'error';
    return element('ol', { class: 'steps' }, JOIN_STEPS.map((name, step) => {
        const [style, note] = step < times.length ? ['done', clock(times[step])]
            : step > times.length ? ['', '']
            : stopped ? ['next error', 'not reached'] : ['next info', 'awaited'];
        return element('li', { class: style }, name, element('span', {}, note));
    }));
}

function summary(view) {
    const { selected: device, detail, now } = view;
    const { received, missing } = device.traffic;
    return [
        ...device.findings.map(finding),
        ...findingsOf(view, device).map(found => finding({ ...found, advice: found.text })),
        element('dl', { class: 'facts' }, facts([
            ['Address', detail.address],
            ['Nickname', device.nickname && nickname(device)],
            ['Joins', detail.joins],
            ['Requests refused', detail.refusals],
            ['Update rate', updateRate(device)],
            ['Granted a packet every',
                detail.periods.length > 1 && detail.periods.map(period => `${period} s`).join(', ')],
            ['Readings', device.delivery.expected
                && `${count(device.delivery.received)} of ${count(device.delivery.expected)} expected`],
            ['Battery life', battery(device)],
            ['Packets', received && `${count(received)} received, ${count(missing)} missing`],
            ['Last published', detail.publishedAt && ago(now, detail.publishedAt)],
        ])),
        !device.isAccessPoint && element('h3', {}, 'Last join'),
        !device.isAccessPoint && joinSteps(device, detail.steps),
    ];
}

const raw = ({ detail, now }) => detail.raw && [
    element('h3', {}, `Last raw payload, ${ago(now, detail.raw.at)}`),
    element('code', {}, detail.raw.hex.replace(/..(?!$)/g, '$& ') || 'No bytes'),
];

function neighbors(view) {
    const rows = view.detail.neighbors
        .toSorted((one, other) => ROLES.indexOf(one.role) - ROLES.indexOf(other.role) || other.level - one.level)
        .map(neighbor => element(
            'tr', {},
            element('td', {}, nameButton(view, neighbor.address)),
            element('td', { class: 'quiet' }, neighbor.role),
            element('td', { class: 'number' }, `${neighbor.level} dBm`),
            element('td', { class: 'number' }, `${Math.round(100 * neighbor.quality)} %`)));
    return rows.length > 0 && [
        element('h3', {}, 'Neighbours, RSSI and path stability'),
        element('div', { class: 'scroll' }, element('table', {}, rows)),
    ];
}

/** The selected device. */
export class Detail {
    #readings = new Chart('reading-chart', [{ key: 'value', label: 'Value', colour: 'good' }], { floating: true });
    #latencies = new Chart('mote-latency-chart', [{ key: 'value', label: 'Latency', colour: 'accent' }]);

    show(network) {
        const view = network.selected?.state === 'Missing' ? { ...network, detail: UNHEARD } : network;
        const { selected, detail } = view;
        if (!detail) {
            // Until the details of a new selection come, those of the last stay.
            byId('detail').hidden ||= !selected;
            return;
        }
        byId('detail').hidden = false;
        byId('detail-name').textContent = selected.name;
        show(byId('detail-state'), statePill(selected));
        show(byId('detail-summary'), summary(view));
        show(byId('variables'), facts(detail.variables.map(variable => [variable.name, reading(variable)])));
        show(byId('raw'), raw(view));
        show(byId('neighbors'), neighbors(view));
        byId('detail-readings').hidden = detail.latencies.length === 0;
        byId('reading-chart').hidden = detail.readings.length === 0;
        this.#readings.show(detail.readings);
        this.#latencies.show(detail.latencies);
    }
}
