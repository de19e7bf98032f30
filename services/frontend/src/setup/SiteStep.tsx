import { units } from "../state/preferences";
import { sites } from "../state/session";
import { Field, named, Select } from "../ui/parts";
import { Name, type StepProps } from "./inputs";

export function SiteStep({ config, isNew, change }: StepProps) {
  const zones = [...new Set([config.timezone, "UTC", ...Intl.supportedValuesOf("timeZone")])].sort();
  return (
    <div class="pairs">
      {isNew && (
        <Field label="Name" hint="Other systems send it with each event. It cannot be changed.">
          <Name
            label="Name"
            placeholder="north-dock"
            value={config.site}
            taken={sites.value ?? []}
            fault={/^\.\.?$/.test(config.site) && "Use more than dots."}
            onChange={(site) => change({ site })}
          />
        </Field>
      )}
      <Field label="Time zone">
        <Select
          label="Time zone"
          value={config.timezone}
          options={named(zones)}
          onChange={(timezone) => change({ timezone })}
        />
      </Field>
      <Field label="Units on this device">
        <Select
          label="Units on this device"
          value={units.value}
          options={Object.entries({ metric: "Millimetres and kilograms", imperial: "Inches and pounds" })}
          onChange={(value) => Object.assign(units, { value })}
        />
      </Field>
    </div>
  );
}
