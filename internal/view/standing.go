package view

import (
	"context"
	"encoding/json"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/initscript"
	"github.com/onsi/biloba/internal/pagescript"
)

// RunInLaterDocuments runs a command of an on-demand module at the start of each new document of
// the page's browser context. It replaces an earlier command with the same key, and gives the script.
func RunInLaterDocuments(ctx context.Context, p *engine.Page, key string, command engine.Command) (script string, err error) {
	encoded, err := json.Marshal(command)
	if err != nil {
		return "", err
	}
	script = pagescript.Standalone(command.Module, string(encoded))
	return script, p.InitScripts().Add(ctx, initscript.Script{Key: key, Source: script})
}

// RunEverywhere is RunInLaterDocuments, and also runs the command in the present documents.
func RunEverywhere(ctx context.Context, p *engine.Page, key string, command engine.Command) error {
	script, err := RunInLaterDocuments(ctx, p, key, command)
	if err != nil {
		return err
	}
	return p.Broadcast(ctx, script, false)
}
