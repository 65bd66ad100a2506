import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';
import { type Class, describeClass, isClass, lineageOf, SetupError } from '../common/index.js';
import { shapeOf } from '../fields/index.js';
import { definitionsOf, type MapDefinition, MappingProfile } from './mapping-profile.js';
import { type Member, type Model, plainModel } from './model.js';
import { collecting, type Definitions, planReading, type ReadPlan } from './read-plan.js';
import { planWriting, type WritePlan } from './write-plan.js';

class PairMap<Value> {
  private readonly bySource = new Map<Class, Map<Class, Value>>();

  get(source: Class, target: Class): Value | undefined {
    return this.bySource.get(source)?.get(target);
  }

  set(source: Class, target: Class, value: Value): Value {
    const byTarget = this.bySource.get(source) ?? new Map<Class, Value>();
    this.bySource.set(source, byTarget.set(target, value));
    return value;
  }
}

/** The app's maps, and the plans made from them. */
@Injectable()
export class Mappings implements Definitions, OnModuleInit {
  readonly compilers: (() => void)[] = [];
  private readonly models = new Map<Class, Model>();
  private readonly readPlans = new PairMap<ReadPlan>();
  private readonly writePlans = new PairMap<WritePlan>();
  private loaded?: { list: MapDefinition[]; byPair: PairMap<MapDefinition> };

  constructor(private readonly discovery: DiscoveryService) {}

  /** A data layer calls this while providers are made, before any plan is. */
  describeEntities(models: Iterable<Model>): void {
    for (const model of models) this.models.set(model.type, model);
  }

  onModuleInit(): void {
    this.check();
  }

  /** Plans each declared map, and those nested in it, so that a mistake stops the start. */
  check(): ReadPlan[] {
    const problems: string[] = [];
    const plans = new Set<ReadPlan>();
    const seen = new PairMap<boolean>();
    const visit = (source: Class, target: Class): void => {
      if (seen.get(source, target)) return;
      seen.set(source, target, true);
      collecting(problems, '', () => {
        const model = this.modelOf(target);
        if (model.entity) return void this.classWritePlan(source, model);
        const plan = this.readPlan(source, target);
        plans.add(plan);
        for (const member of plan.members) {
          if (member.kind !== 'path' || !member.nested) continue;
          const inner = member.steps.at(-1)?.model;
          if (inner) visit(inner.type, member.nested);
        }
      });
    };
    for (const { source, target } of this.load().list) visit(source, target);
    SetupError.throwIfAny(problems);
    return [...plans];
  }

  /** The data layer's projections record the types of their fields once they are compiled. */
  compile(): void {
    for (const compile of this.compilers) compile();
  }

  /** The declared maps onto entities, by their source. */
  declaredWritePlans(): [source: Class, plan: WritePlan][] {
    return this.load()
      .list.filter(({ target }) => this.modelOf(target).entity)
      .map(({ source, target }) => [source, this.classWritePlan(source, this.modelOf(target))]);
  }

  modelOf(type: Class): Model {
    let model = this.models.get(type);
    if (!model) this.models.set(type, (model = plainModel(type, (inner) => this.modelOf(inner))));
    return model;
  }

  /** A map that is declared for a base of the source serves it too. */
  find(source: Class, target: Class): MapDefinition | undefined {
    const { byPair } = this.load();
    return lineageOf(source)
      .map((type) => byPair.get(type, target))
      .find(Boolean);
  }

  targetsOf(source: Class): Class[] {
    return this.load()
      .list.filter((map) => map.source === source && !this.modelOf(map.target).entity)
      .map(({ target }) => target);
  }

  /** `sample` stands in for the class if the source is a plain object. */
  readPlan(source: Class, target: Class, sample?: object): ReadPlan {
    if (sample && isPlain(source)) {
      const names = [...Object.keys(sample), ...shapeOf(target).fields.keys()];
      const byName = names.filter((name) => name in sample || !isFlattened(name, sample));
      return planReading(openModel(byName), target, this);
    }
    return (
      this.readPlans.get(source, target) ??
      this.readPlans.set(source, target, planReading(this.modelOf(source), target, this))
    );
  }

  /** `declared` is the class that `source` stands for if it is a plain object. */
  writePlan(source: object, target: Model, declared?: Class): WritePlan {
    const own = source.constructor as Class;
    const type = isPlain(own) ? declared : own;
    if (type) return this.classWritePlan(type, target);
    return planWriting(openModel([]), Object.keys(source), target, this);
  }

  private classWritePlan(source: Class, target: Model): WritePlan {
    const known = this.writePlans.get(source, target.type);
    if (known) return known;
    const plan = planWriting(this.modelOf(source), shapeOf(source).fields.keys(), target, this);
    return this.writePlans.set(source, target.type, plan);
  }

  private load(): NonNullable<Mappings['loaded']> {
    if (this.loaded) return this.loaded;
    const profiles = new Map<unknown, MappingProfile>();
    for (const { instance } of this.discovery.getProviders()) {
      if (instance instanceof MappingProfile) profiles.set(instance.constructor, instance);
    }
    const list: MapDefinition[] = [];
    const byPair = new PairMap<MapDefinition>();
    const problems: string[] = [];
    for (const map of [...profiles.values()].flatMap(definitionsOf)) {
      const { source, target, profile } = map;
      const twin = byPair.get(source, target);
      if (!isClass(source) || !isClass(target)) {
        problems.push(`${describeClass(profile)} gives createMap() something that is no class.`);
      } else if (!twin) {
        list.push(byPair.set(source, target, map));
      } else if ([twin, map].some(({ rules, ignored }) => rules.size + ignored.size > 0)) {
        problems.push(
          `The map from ${source.name} to ${target.name} is declared in both ` +
            `${describeClass(twin.profile)} and ${describeClass(profile)}. Keep one.`,
        );
      }
    }
    SetupError.throwIfAny(problems);
    return (this.loaded = { list, byPair });
  }
}

function isPlain(type: unknown): boolean {
  return type === Object || !isClass(type);
}

function isFlattened(name: string, sample: object): boolean {
  return Object.keys(sample).some(
    (key) => name.startsWith(key) && /^\p{Lu}/u.test(name.slice(key.length)),
  );
}

function openModel(names: readonly string[]): Model {
  const members = names.map((name): [string, Member] => [name, { name, kind: 'open' }]);
  return { type: Object, members: new Map(members) };
}
