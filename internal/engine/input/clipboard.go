package input

import "context"

// beforeKey has the tab's clipboard made ready if the key that is about to go down copies, cuts or pastes.
func (s *Sender) beforeKey(ctx context.Context, key Stroke, held Modifiers) error {
	switch command := editingCommands[key.code]; {
	case held&(Ctrl|Meta) != 0 && (command == "copy" || command == "cut" || command == "paste"):
		return s.devices.config.BeforeClipboardKey(ctx, held&Shift != 0)
	case held&(Ctrl|Shift) != 0 && (key.key == "Insert" || key.key == "Delete"):
		return s.devices.config.BeforeClipboardKey(ctx, false)
	}
	return nil
}
