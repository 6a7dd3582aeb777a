package biloba

import (
	"encoding/json"

	"github.com/onsi/biloba/internal/secret"
)

// Redact keeps values out of Biloba's messages, forwarded console lines, artifacts and the output of
// "biloba report", also where they are escaped or in base64. It is for secrets that Biloba cannot tell
// by their place or name, as it can passwords, cookies and tokens. Prepare does not undo it: it holds for
// all tabs of the connection, so a BeforeSuite can call it. Values that calls return are never changed.
func (b *Biloba) Redact(secrets ...string) {
	for _, value := range secrets {
		b.secrets().Declare(value)
	}
}

func (b *Biloba) secrets() *secret.Vault { return &b.session().Evidence.Secrets }

func (b *Biloba) learnSecretsOf(state State) {
	for _, c := range state.saved.Cookies {
		b.secrets().Cookie(c.Name, c.Value)
	}
	for _, items := range state.saved.LocalStorage {
		for _, item := range items {
			var key, value string
			if len(item[1]) <= secret.MaxScan && json.Unmarshal(item[0], &key) == nil && json.Unmarshal(item[1], &value) == nil {
				b.secrets().Named(key, value)
			}
		}
	}
}
