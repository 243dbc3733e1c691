export const NONE = '–';

export const JOIN_STEPS =
    ['Request heard', 'Admitted', 'Keys confirmed', 'Links written', 'Operational', 'Publishing'];

const TONES = { Operational: 'good', Joining: 'info', Quarantined: 'info', Silent: 'warning' };

export const toneOf = device => TONES[device.state] ?? 'error';

export const alarmsOf = device => device.findings.filter(finding => finding.severity !== 'info');

// The other rules say what a device's own alarm already says.
export const isDesignRule = finding => !['not-joined', 'slowed'].includes(finding.rule);

export const findingsOf = (view, device) =>
    view.findings.filter(finding => isDesignRule(finding) && finding.devices.includes(device.name));

export const count = number => number.toLocaleString('en');

export const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? '' : 's'}`;

export const seconds = value => value == null ? NONE : `${value.toFixed(2)} s`;

export const nickname = device => device.nickname?.toString(16).toUpperCase().padStart(4, '0') ?? NONE;

export const deliveryOf = ({ delivery }) => delivery.expected > 0 ? delivery.received / delivery.expected : null;

export function updateRate({ rate: { asked, granted } }) {
    return asked == null ? NONE : granted > asked ? `${Number(granted.toFixed(2))} s, not ${asked}` : `${asked} s`;
}

export const battery = device =>
    device.isOnMains ? 'mains'
        : device.batteryYears == null ? NONE : `${(Math.floor(10 * device.batteryYears) / 10).toFixed(1)} y`;

/** Rounded down, so that 100 % means all. */
export const percent = share =>
    share == null ? NONE : share === 1 ? '100 %' : `${(Math.floor(share * 1e4 + 1e-9) / 100).toFixed(2)} %`;

/** Time since the gateway started. */
export function clock(time) {
    const two = number => `${Math.floor(number)}`.padStart(2, '0');
    return `${Math.floor(time / 3600)}:${two(time / 60 % 60)}:${two(time % 60)}`;
}

export function ago(now, time) {
    if (time == null) {
        return NONE;
    }
    const age = now - time;
    const [size, unit] = age < 120 ? [1, 's'] : age < 7200 ? [60, 'min'] : [3600, 'h'];
    return `${Math.floor(age / size)} ${unit} ago`;
}

export function reading(variable) {
    if (!variable) {
        return NONE;
    }
    const quality = variable.quality && variable.quality !== 'good' ? ` (${variable.quality})` : '';
    return `${variable.value == null ? 'no value' : `${variable.value} ${variable.units}`.trim()}${quality}`;
}
