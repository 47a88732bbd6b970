import { type Range, rangeAt } from "../../check/assertions/ranges.js";
import { InputError } from "../../common/errors.js";
import { didYouMean } from "../../common/suggest.js";
import type { TestDevice } from "../../devices/test-devices.js";
import type { Stateful } from "../../engine/contracts.js";
import type { Image } from "../../image/image.js";
import type { Names } from "../../image/names.js";
import type { Machine } from "../../machines/machine.js";
import type { Mapping, Platform, TableBuilder } from "./platforms/platform.js";
import { createPlatform } from "./platforms/platforms.js";
import { Workspace } from "./platforms/workspace.js";
import { checkVacant } from "../device.js";
import { type Declared, MachineScope } from "./scope.js";

export interface SpaceOptions {
  /** The ASID or PCID. */
  readonly tag?: number;
  /** The top table's physical address. */
  readonly at?: number;
  /** Without the image, the devices and the stack. */
  readonly bare?: boolean;
}

/** Never changed in place, so that snapshots can share it. */
interface State extends Declared {
  readonly format?: string;
  readonly devices: readonly { readonly base: number; readonly size: number; readonly device: TestDevice }[];
  readonly prepared: boolean;
}

const NOTHING: State = { constants: new Map(), spaces: new Map(), devices: [], prepared: false };
const DEFAULT_SPACE = "";

type Saved = readonly [state: State, used: number, devices: readonly unknown[]];

/** What a test has declared on a machine: its constants, its address spaces and its devices. */
export class SetUp implements Stateful<Saved> {
  readonly platform: Platform;
  /** Likely mistakes in what the test has stated. */
  readonly hints = new Set<string>();
  private readonly workspace: Workspace;
  private state = NOTHING;

  constructor(
    readonly machine: Machine,
    readonly names: Names,
    readonly image: Image | undefined,
  ) {
    this.workspace = new Workspace(machine, image);
    this.platform = createPlatform(machine, this.workspace, image);
  }

  get scope(): MachineScope {
    return new MachineScope(this.machine, this.names, this.platform, this.state, (text) => this.hints.add(text));
  }

  define(name: string, value: bigint): void {
    if (this.state.constants.has(name)) throw new InputError(`${name} is already defined`);
    this.state = { ...this.state, constants: new Map(this.state.constants).set(name, value) };
  }

  /** Does what boot code would have done before a routine runs, once. */
  prepare(): Platform {
    if (!this.state.prepared) this.platform.prepare();
    this.state = { ...this.state, prepared: true };
    return this.platform;
  }

  /** As `prepare`. An image that is linked at other addresses than it is loaded at gets a space too. */
  prepareCode(): Platform {
    const isDisplaced = this.image?.segments.some(
      ({ virtualAddress, physicalAddress }) => virtualAddress !== physicalAddress,
    );
    if (isDisplaced && this.platform.space().root === "no translation") this.rootOf(undefined);
    return this.prepare();
  }

  /** Comes just before a run or a call. What was set up before the first counts as flushed. */
  begin(): void {
    this.settle();
    this.state = { ...this.state, earlier: this.scope.capture() };
  }

  chooseFormat(format: string): void {
    if (this.state.spaces.size > 0)
      throw new InputError("the format of the tables must be chosen before the first mapping");
    this.state = { ...this.state, format };
    this.builder();
  }

  addSpace(name: string, { tag, at, bare }: SpaceOptions = {}): bigint {
    const builder = this.builder();
    const root = builder.createRoot(at);
    if (name !== DEFAULT_SPACE) this.define(name, root);
    const { spaces } = this.state;
    if (!bare)
      for (const mapping of this.platform.standardMappings(builder, this.imageMappings())) builder.map(root, mapping);
    if (spaces.size === 0) builder.activate(root, tag);
    const space = { root, tag: spaces.size === 0 ? this.machine.tlbModel?.context.tag : tag };
    this.state = { ...this.state, spaces: new Map(spaces).set(name, space) };
    this.settle();
    return root;
  }

  map(mapping: Mapping, space?: string): void {
    this.builder().map(this.rootOf(space), mapping);
    this.settle();
  }

  unmap(range: Range, space?: string): void {
    this.builder().unmap(this.rootOf(space), range);
    this.settle();
  }

  addDevice(base: number, size: number, device: TestDevice): void {
    const { memory } = this.machine.engine;
    checkVacant(memory, device.registers.name, base, size);
    memory.addDevice(base, size, device.registers);
    this.state = { ...this.state, devices: [...this.state.devices, { base, size, device }] };
  }

  /** Before the first instruction, no TLB holds anything. */
  settle(): void {
    if (this.machine.engine.instructions === 0) this.machine.forgetTlb();
  }

  save(): Saved {
    return [this.state, this.workspace.used, this.state.devices.map(({ device }) => device.save())];
  }

  restore([state, used, devices]: Saved): void {
    const { memory } = this.machine.engine;
    for (const { device } of this.state.devices) memory.removeDevice(device.registers);
    for (const [index, { base, size, device }] of state.devices.entries()) {
      memory.addDevice(base, size, device.registers);
      device.restore(devices[index]);
    }
    [this.state, this.workspace.used] = [state, used];
  }

  clear(): void {
    this.restore([NOTHING, 0, []]);
  }

  private builder(): TableBuilder {
    if (this.machine.engine.instructions > 0)
      throw new InputError("spaces and mappings must be declared before any code runs");
    return this.prepare().tables(this.state.format);
  }

  private rootOf(name: string | undefined): bigint {
    const { spaces } = this.state;
    if (name === undefined) return spaces.values().next().value?.root ?? this.addSpace(DEFAULT_SPACE);
    const root = spaces.get(name)?.root;
    if (root === undefined) throw new InputError(`there is no space "${name}"${didYouMean(name, spaces.keys())}`);
    return root;
  }

  private imageMappings(): Mapping[] {
    return (this.image?.segments ?? [])
      .filter(({ size }) => size > 0)
      .map(({ virtualAddress, physicalAddress: pa, size }) => ({
        ...rangeAt(virtualAddress, size),
        pa,
        rights: "rwx",
        user: true,
        global: true,
      }));
  }
}
