import { showAlarms, showLog } from './alarms.js';
import { Chart } from './chart.js';
import { Detail } from './detail.js';
import { DeviceTable } from './devices.js';
import { byId } from './dom.js';
import { showFigures } from './figures.js';
import { clock, count } from './format.js';
import { Mesh } from './mesh.js';
import { Schedule } from './schedule.js';

const REFRESH_MS = 1000;
const PATIENCE_MS = 10_000;

// The fragment holds the selection, so that a link or the back button leads to a device.
const select = address => { location.hash = address ?? 'all'; };
const selectedAddress = () => /^#([0-9a-f]{16}|missing-\S+)$/.exec(location.hash)?.[1] ?? null;

// A listed device that was never heard has no address, so its tag stands in for one.
const withAddress = device => ({ ...device, address: device.address ?? `missing-${encodeURIComponent(device.name)}` });

const panels = [new Mesh(select), new DeviceTable(), new Schedule(), new Detail()];
const trends = [
    new Chart('operational-chart', [{ key: 'operational', label: 'Motes', colour: 'good' }], { whole: true }),
    new Chart('rate-chart', [{ key: 'packetsPerSecond', label: 'At the gateway', colour: 'accent' }]),
    new Chart('latency-chart', [
        { key: 'p95', label: '95 %', colour: 'downstream' },
        { key: 'median', label: 'Median', colour: 'accent' },
    ]),
];

let network = null;

function render() {
    if (!network) {
        return;
    }
    const devices = network.devices.map(withAddress);
    const byAddress = new Map(devices.map(device => [device.address, device]));
    const selected = byAddress.get(selectedAddress());
    const view = {
        ...network,
        devices,
        byAddress,
        byName: new Map(devices.map(device => [device.name, device])),
        byNickname: new Map(devices.map(device => [device.nickname, device])),
        selected,
        detail: network.detail?.address === selected?.address ? network.detail : null,
    };
    document.title = `WirelessHART network ${view.networkId}`;
    byId('network-id').textContent = view.networkId;
    byId('clock').textContent = `Up ${clock(view.now)} · ASN ${count(view.asn)}`;
    showFigures(view);
    showAlarms(view);
    showLog(view);
    panels.forEach(panel => panel.show(view));
    trends.forEach(chart => chart.show(view.trend));
}

async function fetchNetwork() {
    const query = /^[0-9a-f]+$/.test(selectedAddress()) ? `?device=${selectedAddress()}` : '';
    const response = await fetch(`api/network${query}`, { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (!response.ok) {
        throw new Error(await response.text());
    }
    return response.json();
}

function showStatus(live) {
    document.body.classList.toggle('offline', !live);
    const status = byId('status');
    const text = live ? 'Live' : 'No answer from the gateway';
    if (status.textContent !== text) {
        status.className = `pill ${live ? 'good' : 'error'}`;
        status.textContent = text;
    }
}

async function refresh() {
    try {
        network = await fetchNetwork();
    } catch {
        showStatus(false);
        return;
    }
    showStatus(true);
    render();
}

async function keepRefreshing() {
    try {
        if (!document.hidden || !network) {
            await refresh();
        }
    } finally {
        setTimeout(keepRefreshing, REFRESH_MS);
    }
}

addEventListener('hashchange', async () => {
    render();
    await refresh();
    byId('detail').scrollTop = byId('detail').parentElement.scrollTop = 0;
});
addEventListener('click', event => {
    const address = event.target.closest('[data-address]')?.dataset.address;
    if (address) {
        select(address);
    }
});
addEventListener('keydown', event => {
    if (event.key === 'Escape' && selectedAddress()) {
        select(null);
    }
});
byId('close').addEventListener('click', () => select(null));
matchMedia('(prefers-color-scheme: dark)').addEventListener('change', render);
keepRefreshing();
