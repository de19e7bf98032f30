interface Props {
  /** The site's local time, as `toLocal` gives it, or empty. */
  value: string;
  required?: boolean;
  onChange: (value: string) => void;
}

export function TimeInput({ value, required, onChange }: Props) {
  return (
    <input
      type="datetime-local"
      min="1971-01-01T00:00"
      max="2199-12-31T23:59"
      value={value}
      required={required}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}
