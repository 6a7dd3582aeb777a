package emulate

import (
	"context"
	"fmt"

	cdpbrowser "github.com/chromedp/cdproto/browser"

	"github.com/onsi/biloba/internal/wire"
)

// trialOrigin is one that no page has. Chrome can only be asked whether it knows a permission by granting it.
const trialOrigin = "https://permissions.biloba.invalid"

// Grant gives all origins some permissions, by their names in the Permissions API. If Chrome refuses
// one of them, it gives none.
func (e Emulation) Grant(ctx context.Context, names ...string) error {
	if e.settings.config.ContextID == "" { // The page has ended. Without an id, Chrome would change its default context.
		return e.page.Err()
	}
	e.settings.update(func(s *state) { s.granted = true })
	for _, origin := range []string{trialOrigin, ""} {
		for _, name := range names {
			err := e.settings.grant(name, origin).Wait(ctx, nil)
			if wire.Refused(err) != "" {
				return fmt.Errorf("%q is not a permission such as geolocation, notifications or clipboard-read: %w", name, err)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// GrantDefaults gives the permission that a full browser gives every page, and the headless shell does not.
func (s *Settings) GrantDefaults() *wire.Pending { return s.grant("clipboard-write", "") }

// grant gives a permission to one origin, or to all if that is empty.
func (s *Settings) grant(name, origin string) *wire.Pending {
	return wire.Send(s.config.Browser, cdpbrowser.SetPermission, cdpbrowser.SetPermissionParams{
		Permission: &cdpbrowser.PermissionDescriptor{Name: name, UserVisibleOnly: true},
		Setting:    cdpbrowser.PermissionSettingGranted, Origin: origin, BrowserContextID: s.config.ContextID,
	})
}
