package secret_test

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/secret"
)

func TestRedactingTwiceChangesNothing(t *testing.T) {
	var v secret.Vault
	once := v.Text("/login?password=pears&next=1")
	NewWithT(t).Expect(v.Text(once)).To(Equal("/login?password=[redacted]&next=1"))
}

func TestBlank(t *testing.T) {
	g := NewWithT(t)
	for text, want := range map[string]string{
		`{"token": "a\"b c", "pin":1234, "token_type":"x"}`:    `{"token": "#", "pin":"#", "token_type":"x"}`,
		`{"Cookie":["a=b","c"],"auth":true,"session":{}}`:      `{"Cookie":"#","auth":true,"session":{}}`,
		`user%5Bpassword%5D=pears&name=ada`:                    `user%5Bpassword%5D=#&name=ada`,
		`<password>pears</password><label for=password>Word</`: `<password>#</password><label for=password>Word</`,
		`apiKey = 'pears'; {"secret":"cut sho`:                 `apiKey = "#"; {"secret":"#"`,
		`invalid token: it has expired`:                        `invalid token: it has expired`,
	} {
		g.Expect(secret.Blank(text, false)).To(Equal(strings.ReplaceAll(want, "#", secret.Redacted)))
	}
	g.Expect(secret.Blank(`{"password":"is too short"}`, true)).To(ContainSubstring("is too short"))
	g.Expect(new(secret.Vault).BlankFields(`<INPUT value='a>b' type=hidden><input name=q value=tea><meta content=x name=y>`)).
		To(Equal(`<INPUT value="[redacted]" type=hidden><input name=q value=tea><meta content="[redacted]" name=y>`))
}
