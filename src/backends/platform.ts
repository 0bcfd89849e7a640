// The interface behind which Node and browsers differ: threads, the GPU, files and the loading of a library.
import type { AdapterInfo } from '../types.js';
import type { Gpu } from './gpu/protocol.js';

export interface Thread {
  post(message: unknown): void;
  /** Whether the thread keeps the process alive. */
  setBusy(busy: boolean): void;
  terminate(): void;
}

export interface GpuRequest {
  adapter?: string | number;
  hardwareOnly: boolean;
}

/** The part of saxen's parser that is used. */
export interface XmlParser {
  on(event: 'openTag', listener: (name: string, attributes: () => Record<string, string>) => void): void;
  on(event: 'closeTag' | 'text' | 'cdata', listener: (text: string) => void): void;
  on(event: 'error', listener: (error: Error) => void): void;
  parse(xml: string): void;
}

/** What differs between Node and a browser. Each entry point installs its own. */
export interface Platform {
  cores: number;
  /** How long a GPU's driver may take to answer. */
  driverSeconds: number;
  startThread(onMessage: (message: never) => void, onError: (error: Error) => void): Thread;
  /** Runs `work` on this thread, and breaks it off wherever it is after this long. A browser cannot do this. */
  runWithin?<T>(milliseconds: number, work: () => T): T | undefined;
  /** Repeated calls return the same GPU until it is lost. Throws a GpuError that says why there is none. */
  openGpu(request: GpuRequest): Promise<Gpu>;
  /** Whether the system shows a graphics device, whatever WebGPU makes of it. */
  seemsToHaveGpu?(): boolean;
  adapters(): Promise<AdapterInfo[]>;
  /** Node loads the library only now, since few jobs read a workbook. */
  xmlParser(): XmlParser;
  files?: {
    checkpointSeconds: number;
    read(path: string): string | undefined;
    replace(path: string, text: string): void;
  };
}

export let platform: Platform;

export function installPlatform(chosen: Platform): void {
  platform = chosen;
}
