import { type Query, Refusal, request, sitePath } from "../api/http";
import type { Sizes } from "../api/shapes";

const PATIENCE_MS = 120_000;

export interface ManifestBox extends Partial<Sizes> {
  id: string;
  destination: string;
  weight_kg?: number;
  product?: string;
}

export interface ManifestEvent {
  id: string;
  type: string;
  truck?: string;
  eta?: string;
  boxes?: ManifestBox[];
  box?: string;
  step?: string;
}

/** What the service understood of a file. An error's `option` names the setting that would settle it. */
export interface Reading {
  format: string;
  events: ManifestEvent[];
  warnings: string[];
  errors: { where: string; message: string; option?: string | null }[];
  skipped: number;
  sent?: { accepted: number; duplicates: number; rejected: { message: string }[] } | null;
}

/** Sends the file's events to the log, unless `options.preview` is set. */
export async function upload(site: string, file: File, options: Query): Promise<Reading> {
  try {
    const path = sitePath(site, "manifests", { ...options, name: file.name });
    return await request<Reading>(path, { method: "POST", body: file }, PATIENCE_MS);
  } catch (error) {
    const reading = error instanceof Refusal ? (error.body as Reading | undefined) : undefined;
    if (reading?.errors) return reading;
    throw error;
  }
}
