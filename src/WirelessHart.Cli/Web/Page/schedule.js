import { byId, colour, fontFamily } from './dom.js';

const LEAST_CELL_WIDTH = 3.5;
const CELL_HEIGHT = 6;
const LEFT = 20;
const AXIS_HEIGHT = 22;
const SLOTS_PER_LABEL = 32;
const SLOT_SECONDS = 0.01;

/** The cycle as bands of slots from left to right, with a row for each channel offset. */
export class Schedule {
    #canvas = byId('schedule');
    #view;
    #picture;
    #pointer;
    #slotsPerBand;
    #cellWidth;
    #bandHeight;

    constructor() {
        const point = pointer => {
            this.#pointer = pointer;
            this.#describe();
        };
        this.#canvas.addEventListener('pointermove', event => point({ x: event.offsetX, y: event.offsetY }));
        this.#canvas.addEventListener('pointerleave', () => point(null));
    }

    show(view) {
        this.#view = view;
        const picture = JSON.stringify(
            [view.schedule, view.selected?.nickname, this.#canvas.clientWidth, devicePixelRatio, colour('wash')]);
        if (picture !== this.#picture) {
            this.#picture = picture;
            this.#draw(view);
        }
        this.#describe();
    }

    #draw(view) {
        const { slots, offsets, cells } = view.schedule;
        const pen = this.#resize();
        pen.fillStyle = colour('wash');
        for (let offset = 0; offset < offsets; offset++) {
            this.#fill(pen, { slot: 0, every: 1, offset });
        }

        pen.fillStyle = colour('quiet');
        pen.font = `10px ${fontFamily()}`;
        for (let slot = 0; slot < slots; slot += SLOTS_PER_LABEL) {
            const [x, y] = this.#corner(slot, offsets);
            pen.fillText(slot, x, y + 11);
            if (slot % this.#slotsPerBand === 0) {
                [0, offsets - 1].forEach(offset => pen.fillText(offset, 0, this.#corner(slot, offset)[1] + 6));
            }
        }

        const nickname = view.selected?.nickname;
        const own = cell => nickname == null || cell.from === nickname || cell.to === nickname;
        for (const use of new Set(cells.map(cell => cell.use))) {
            pen.fillStyle = colour(use);
            for (const cell of cells.filter(cell => cell.use === use)) {
                pen.globalAlpha = own(cell) ? 1 : 0.18;
                this.#fill(pen, cell);
            }
        }
    }

    #resize() {
        const { slots, offsets } = this.#view.schedule;
        const width = this.#canvas.clientWidth;
        this.#slotsPerBand = slots;
        while ((width - LEFT) / this.#slotsPerBand < LEAST_CELL_WIDTH && this.#slotsPerBand > SLOTS_PER_LABEL) {
            this.#slotsPerBand /= 2;
        }
        this.#cellWidth = (width - LEFT) / this.#slotsPerBand;
        this.#bandHeight = offsets * CELL_HEIGHT + AXIS_HEIGHT;
        const height = this.#bandHeight * slots / this.#slotsPerBand;
        this.#canvas.style.height = `${height}px`;
        this.#canvas.width = width * devicePixelRatio;
        this.#canvas.height = height * devicePixelRatio;
        const pen = this.#canvas.getContext('2d');
        pen.scale(devicePixelRatio, devicePixelRatio);
        return pen;
    }

    #corner(slot, offset) {
        return [
            LEFT + slot % this.#slotsPerBand * this.#cellWidth,
            2 + Math.floor(slot / this.#slotsPerBand) * this.#bandHeight + offset * CELL_HEIGHT,
        ];
    }

    #fill(pen, cell) {
        for (let slot = cell.slot; slot < this.#view.schedule.slots; slot += cell.every) {
            const [x, y] = this.#corner(slot, cell.offset);
            pen.fillRect(Math.round(x), y, Math.round(x + this.#cellWidth) - Math.round(x) - 1, CELL_HEIGHT - 1);
        }
    }

    #describe() {
        if (!this.#view) {
            return;
        }
        const { slots, offsets, cells } = this.#view.schedule;
        const { x, y } = this.#pointer ?? { x: 0, y: 0 };
        const offset = Math.floor((y % this.#bandHeight - 2) / CELL_HEIGHT);
        const slot = Math.floor(y / this.#bandHeight) * this.#slotsPerBand + Math.floor((x - LEFT) / this.#cellWidth);
        if (x < LEFT || offset < 0 || offset >= offsets) {
            byId('cell').textContent =
                `${slots} slots (${slots * SLOT_SECONDS} s) across, ${offsets} channel offsets down. Point at a cell.`;
            return;
        }
        const name = nickname => nickname == null ? 'anyone' : this.#view.byNickname.get(nickname).name;
        const users = cells.filter(cell => cell.offset === offset && slot % cell.every === cell.slot)
            .map(cell => `${name(cell.from)} → ${name(cell.to)}, every ${cell.every} slots`);
        byId('cell').textContent = `Slot ${slot}, offset ${offset}: ${users.join('; ') || 'free'}`;
    }
}
