package chrome

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
)

// preferences make a full browser treat pages as the headless shell does, where no flag can. The comment
// beside each names what it prevents.
var preferences = map[string]any{
	"profile.cookie_controls_mode":         0,     // third-party cookies are blocked, and a cross-site frame's credentials with them
	"https_first_mode_incognito_enabled":   false, // a warning page before an http:// site, since each context counts as incognito
	"profile.mixed_forms_warnings":         false, // a warning page when an https:// form posts to http://
	"plugins.always_open_pdf_externally":   true,  // a PDF opens in the viewer, and is no download
	"alternate_error_pages.enabled":        false, // a failed navigation starts probes of the network
	"safebrowsing.enabled":                 false, // pages and downloads are checked with a server
	"credentials_enable_service":           false, // the offer to save a password
	"autofill.profile_enabled":             false, // the offer to save an address
	"autofill.credit_card_enabled":         false, // the offer to save a card
	"download_bubble.partial_view_enabled": false, // a bubble after each download
}

// writePreferences puts the preferences into a profile, unless it has some.
func writePreferences(profile string) error {
	file := filepath.Join(profile, "Default", "Preferences")
	if !isAbsent(file) {
		return nil
	}
	root := map[string]any{}
	for name, value := range preferences {
		group, path := root, strings.Split(name, ".")
		for _, key := range path[:len(path)-1] {
			if group[key] == nil {
				group[key] = map[string]any{}
			}
			group = group[key].(map[string]any)
		}
		group[path[len(path)-1]] = value
	}
	encoded, err := json.Marshal(root)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(file), 0o700); err != nil {
		return err
	}
	return os.WriteFile(file, encoded, 0o600)
}
