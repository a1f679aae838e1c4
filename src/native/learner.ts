import { addon } from "./addon.js";
import type { BufferHandle } from "./buffer.js";

export type LearnerHandle = { readonly handle: "learner" };
export type BoundLearnerHandle = { readonly handle: "bound" };
export type ModelHandle = { readonly handle: "model" };
export type CallHandle<Result> = { readonly handle: "call"; readonly result: Result };

/** A `rowfeed_learner`. */
export interface NativeLearner {
  readonly handle: LearnerHandle;
  readonly name: string;
  readonly format: number;
  readonly tasks: number;
}

export interface NativeOption {
  readonly name: string;
  readonly text: string;
  readonly numbers: Float64Array;
}

export interface CallControl {
  readonly threads: number;
  /** Called when `pollCall` has something new. It must not throw. */
  readonly notify: () => void;
}

export interface TrainingRows {
  readonly buffer: BufferHandle;
  readonly labels: Float64Array;
  readonly weights: Float64Array | undefined;
}

/** native/addon/learner_binding.cc and learner_call.cc */
interface LearnerBinding {
  openBuiltInLearner(name: string): NativeLearner;
  openPlugin(path: string): Promise<NativeLearner>;
  checkLibrary(learner: string, path: string): Promise<void>;

  bindLearner(
    learner: LearnerHandle,
    description: { columns: Int32Array; strings: Uint8Array; names: Uint8Array; classCount: number },
  ): BoundLearnerHandle;
  releaseBoundLearner(bound: BoundLearnerHandle): void;
  releaseModel(model: ModelHandle): void;

  /** A second handle, which keeps the bytes alive when the first is released. */
  shareBuffer(buffer: BufferHandle): BufferHandle;
  startTraining(
    bound: BoundLearnerHandle,
    rows: TrainingRows,
    options: NativeOption[],
    control: CallControl,
  ): CallHandle<Uint8Array>;
  startLoading(
    bound: BoundLearnerHandle,
    bytes: Uint8Array,
    options: NativeOption[],
    control: CallControl,
  ): CallHandle<ModelHandle>;
  /** `classes` has an element for each row, also in regression. */
  startPredicting(
    model: ModelHandle,
    batch: { bytes: Uint8Array; scores: Float64Array; classes: Int32Array },
    options: NativeOption[],
    control: CallControl,
  ): CallHandle<void>;

  pollCall(call: CallHandle<unknown>): { finished: boolean; fractions: Float64Array; warnings: string[] };
  cancelCall(call: CallHandle<unknown>): void;
  /** Once, when it has finished. Throws if it failed. */
  callResult<Result>(call: CallHandle<Result>): Result;
  releaseCall(call: CallHandle<unknown>): void;
}

export const learnerBinding = addon<LearnerBinding>;
