// The first pass over a capture: its legs and session descriptions, and what each payload type of each leg may be.
import type { CapturedPacket } from '../../formats/capture-source.js';
import type { IpPacket } from '../../formats/ip.js';
import { fitOf, isFlawless } from './fit.js';
import { type Leg, LegIndex } from './legs.js';
import type { Settings } from './options.js';
import { FIRST_FREE_TYPE, Looks } from './other-codecs.js';
import { namesLayout } from './proof.js';
import { allReadings, matchesLayout, type Reading } from './reading.js';
import { type Agreement, Signalling } from './signalling.js';
import { Survey } from './survey.js';
import { type Packet, Traffic } from './traffic.js';

/** The evidence on one payload type of one leg. */
export interface TypeEvidence {
  readonly first: Packet;
  packets: number;
  /** What the options allow. */
  readonly wanted: Partial<Reading>;
  /** Among those readings. None for another codec's payload type, unless its first payload is AMR. */
  readonly survey?: Survey;
  /** Among all readings, if the options leave some out. */
  readonly free?: Survey;
  readonly looks: Looks;
  /** The count of session descriptions when they were last consulted. */
  consulted: number;
}

/** All that the first pass gathers. */
export class Evidence {
  readonly legs = new LegIndex();
  readonly signalling = new Signalling();
  private readonly types = new WeakMap<Leg, Map<number, TypeEvidence>>();
  private readonly readings = allReadings();
  readonly settings: Settings;
  private readonly traffic = new Traffic((packet, carrier) => this.addRtp(packet, carrier), this.signalling);

  constructor(settings: Settings) {
    this.settings = settings;
  }

  add(captured: CapturedPacket): void {
    this.traffic.add(captured);
  }

  /** By payload type. */
  typesOf(leg: Leg): Map<number, TypeEvidence> {
    let types = this.types.get(leg);
    if (types) return types;
    types = new Map();
    this.types.set(leg, types);
    this.weigh(leg, types, leg.first);
    return types;
  }

  agreementFor({ source, destination }: Leg, payloadType: number, number: number): Agreement | undefined {
    return this.signalling.agreementFor(source, destination, payloadType, number);
  }

  private addRtp(packet: Packet, carrier: IpPacket): undefined {
    if (packet.ssrc !== (this.settings.ssrc ?? packet.ssrc)) return;
    const leg = this.legs.add(packet, carrier);
    // Much other traffic passes for a single RTP packet, so the search begins only with the second.
    if (leg && leg.packets > 1) this.weigh(leg, this.typesOf(leg), packet);
  }

  private weigh(leg: Leg, types: Map<number, TypeEvidence>, packet: Packet): void {
    const { payloadType, number } = packet;
    if (packet.payload.length === 0) return;
    let type = types.get(payloadType);
    if (!type) {
      type = this.begin(leg, packet);
      types.set(payloadType, type);
    }
    if (type.consulted !== this.signalling.count) {
      type.consulted = this.signalling.count;
      const signalled = this.agreementFor(leg, payloadType, number)?.reading;
      for (const survey of [type.survey, type.free]) survey?.expect(signalled);
    }
    type.packets++;
    type.free?.add(packet);
    if (!type.survey?.add(packet)) type.looks.add(packet);
  }

  private begin(leg: Leg, first: Packet): TypeEvidence {
    const { payloadType, number } = first;
    const described = this.settings.described.get(payloadType);
    const wanted = { ...described, ...this.settings.reading };
    const type = { first, packets: 0, wanted, looks: new Looks(), consulted: 0 };
    const isOther =
      payloadType < FIRST_FREE_TYPE && !described && !this.agreementFor(leg, payloadType, number)?.reading;
    if (isOther && !this.readings.some((reading) => isFlawless(fitOf(first.payload, reading)))) return type;
    if (Object.keys(wanted).length === 0) return { ...type, survey: new Survey(this.readings) };
    const allowed = this.readings.filter((reading) => matchesLayout(reading, wanted));
    return { ...type, survey: new Survey(allowed, namesLayout(wanted)), free: new Survey(this.readings) };
  }
}
