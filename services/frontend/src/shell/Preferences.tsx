import { request } from "../api/http";
import { textSize, theme, units } from "../state/preferences";
import { href } from "../state/route";
import { hasRole, session } from "../state/session";
import { Dialog } from "../ui/Dialog";
import { useAction } from "../ui/feedback";
import { Choice, Fact } from "../ui/parts";

const SETTINGS = [
  { label: "Theme", setting: theme, options: { system: "As the device", light: "Light", dark: "Dark" } },
  { label: "Units", setting: units, options: { metric: "mm and kg", imperial: "in and lb" } },
  { label: "Text", setting: textSize, options: { normal: "Normal", large: "Large" } },
];

export function Preferences({ onClose }: { onClose: () => void }) {
  const { run, error } = useAction();
  const who = session.value;
  const signOut = () =>
    run(async () => {
      await request("/v1/session", { method: "DELETE" });
      session.value = null;
    });
  return (
    <Dialog title="Preferences" error={error} onClose={onClose}>
      <dl class="facts">
        {SETTINGS.map(({ label, setting, options }) => (
          <Fact key={label} label={label}>
            <Choice
              label={label}
              value={setting.value}
              options={Object.entries(options)}
              onChange={(value) => Object.assign(setting, { value })}
            />
          </Fact>
        ))}
        <Fact label="Signed in as">{who?.keys && `${who.name} (${who.role})`}</Fact>
      </dl>
      <footer>
        {hasRole("admin") && (
          <a class="button" href={href("new-site", { at: null })} onClick={onClose}>
            Set up another site
          </a>
        )}
        {who?.keys && (
          <button type="button" onClick={signOut}>
            Sign out
          </button>
        )}
      </footer>
    </Dialog>
  );
}
