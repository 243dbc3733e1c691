import { Chart } from './chart.js';
import { statePill } from './devices.js';
import { byId, element, nameButton, show } from './dom.js';
import { JOIN_STEPS, ago, clock, count, nickname, reading, toneOf } from './format.js';

const ROLES = ['parent', 'child', 'heard'];

const facts = pairs => pairs.filter(([, value]) => value)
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

function summary({ selected: device, detail, now }) {
    const { received, missing } = device.traffic;
    return [
        ...device.findings.map(finding),
        element('dl', { class: 'facts' }, facts([
            ['Address', device.address],
            ['Nickname', device.nickname && nickname(device)],
            ['Joins', detail.joins],
            ['Requests refused', detail.refusals],
            ['Granted a packet every', detail.periods.map(period => `${period} s`).join(', ')],
            ['Packets', received && `${count(received)} received, ${count(missing)} missing`],
            ['Last published', detail.publishedAt && ago(now, detail.publishedAt)],
        ])),
        !device.isAccessPoint && element('h3', {}, 'Last join'),
        !device.isAccessPoint && joinSteps(device, detail.steps),
    ];
}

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
        element('h3', {}, 'Neighbours, signal and link quality'),
        element('div', { class: 'scroll' }, element('table', {}, rows)),
    ];
}

/** The selected device. */
export class Detail {
    #readings = new Chart('reading-chart', [{ key: 'value', label: 'Value', colour: 'good' }], { floating: true });
    #latencies = new Chart('mote-latency-chart', [{ key: 'value', label: 'Latency', colour: 'accent' }]);

    show(view) {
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
        show(byId('neighbors'), neighbors(view));
        byId('detail-readings').hidden = detail.latencies.length === 0;
        byId('reading-chart').hidden = detail.readings.length === 0;
        this.#readings.show(detail.readings);
        this.#latencies.show(detail.latencies);
    }
}
