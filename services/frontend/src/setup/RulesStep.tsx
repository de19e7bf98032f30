import { lengthUnit, weightUnit } from "../format/amounts";
import { Field, Select } from "../ui/parts";
import { Amount, Length, SIDES, type StepProps, Weight } from "./inputs";

const HANDLING = [
  ["changeover_s", "Between two trucks at a door (s)", "300"],
  ["unload_s_per_box", "To unload a box (s)", "10"],
  ["load_s_per_box", "To load a box (s)", "10"],
] as const;
const DEFAULT_BOX = { length_mm: 600, width_mm: 400, height_mm: 400, weight_kg: 10 };
const SUPPORT = "Least share of a box's base that rests on others (%)";

export function RulesStep({ config, change }: StepProps) {
  const box = config.default_box ?? DEFAULT_BOX;
  return (
    <>
      <div class="pairs">
        <Field label="Loads are released">
          <Select
            label="Loads are released"
            value={config.release ?? "manual"}
            options={Object.entries({ manual: "By an operator", auto: "Automatically" })}
            onChange={(value) => change({ release: value === "auto" ? value : "manual" })}
          />
        </Field>
        <Field label={SUPPORT}>
          <Amount
            label={SUPPORT}
            placeholder="80"
            worth={0.01}
            most={1}
            value={config.min_support}
            onChange={(min_support) => change({ min_support })}
          />
        </Field>
      </div>
      <h3>Handling times</h3>
      <div class="pairs">
        {HANDLING.map(([name, label, usual]) => (
          <Field key={name} label={label}>
            <Amount
              label={label}
              placeholder={usual}
              most={86_400}
              value={config.handling?.[name]}
              onChange={(value) => change({ handling: { ...config.handling, [name]: value } })}
            />
          </Field>
        ))}
      </div>
      <h3>What to assume of a box that comes without sizes</h3>
      <div class="pairs">
        {SIDES.map(([side, word]) => (
          <Field key={side} label={`${word} (${lengthUnit().name})`}>
            <Length
              label={word}
              value={box[side]}
              onChange={(value) => change({ default_box: { ...box, [side]: value } })}
            />
          </Field>
        ))}
        <Field label={`Weight (${weightUnit().name})`}>
          <Weight
            label="Weight"
            value={box.weight_kg}
            onChange={(weight_kg) => change({ default_box: { ...box, weight_kg } })}
          />
        </Field>
      </div>
    </>
  );
}
