package engine

import (
	"context"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/onsi/biloba/internal/wire"
)

// chooseDownloadDir names a folder that is valid on the machine of a browser that is not Biloba's.
func (b *Browser) chooseDownloadDir(ctx context.Context) error {
	var version struct {
		UserAgent string `json:"userAgent"`
	}
	err := b.conn.Root().Call(ctx, "Browser.getVersion", nil, &version)
	b.config.DownloadDir = "/tmp/biloba-downloads-" + rand.Text()
	// A user agent may be a disguise, which the browser's own command line would show.
	if strings.Contains(version.UserAgent, "Windows") && !b.runsOnUnix(ctx) {
		b.config.DownloadDir = "C:/Windows/Temp/biloba-downloads-" + rand.Text()
	}
	return err
}

func (b *Browser) runsOnUnix(ctx context.Context) bool {
	var info struct {
		CommandLine string `json:"commandLine"`
	}
	return b.conn.Root().Call(ctx, "SystemInfo.getInfo", nil, &info) == nil && strings.HasPrefix(info.CommandLine, "/")
}

// Content reads a complete download, from the browser's machine if it is not on this one.
func (d *Download) Content(ctx context.Context) ([]byte, error) {
	b := d.page.realm.browser
	content, err := os.ReadFile(d.Path())
	if !b.config.Foreign || err == nil {
		return content, err
	}
	d.fetching.Lock()
	defer d.fetching.Unlock()
	if d.forgotten.Load() {
		return nil, fs.ErrNotExist
	}
	if d.fetched == nil {
		if d.fetched, err = b.readFile(ctx, d.Path()); err != nil {
			return nil, fmt.Errorf("it is on the remote browser's machine, which did not hand it over: %w", err)
		}
	}
	return append([]byte{}, d.fetched...), nil
}

// readFile has a page that no spec can see take the file into an input, and reads it from there.
func (b *Browser) readFile(ctx context.Context, path string) ([]byte, error) {
	page, err := b.newRealm(ctx)
	if err != nil {
		return nil, err
	}
	defer page.realm.dispose()
	var input, file evaluation
	var blob struct {
		UUID string `json:"uuid"`
	}
	err = page.main.Call(ctx, "Runtime.evaluate", wire.Params{"expression": `input=Object.assign(document.createElement("input"),{type:"file"})`}, &input)
	if err == nil {
		err = page.main.Call(ctx, "DOM.setFileInputFiles", wire.Params{"objectId": input.Result.ObjectID, "files": []string{path}}, nil)
	}
	if err == nil { // Reading it fails for a missing file, which would otherwise pass for an empty one.
		err = page.main.Call(ctx, "Runtime.evaluate", wire.Params{"expression": "input.files[0].slice(0,1).arrayBuffer().then(()=>input.files[0])", "awaitPromise": true}, &file)
	}
	if err == nil && file.Exception != nil {
		err = errors.New(file.Exception.describe())
	}
	if err == nil {
		err = page.main.Call(ctx, "IO.resolveBlob", wire.Params{"objectId": file.Result.ObjectID}, &blob)
	}
	if err != nil {
		return nil, err
	}
	return page.main.readStream(ctx, "blob:"+blob.UUID)
}

func (t *target) readStream(ctx context.Context, handle string) ([]byte, error) {
	content := []byte{}
	for {
		var chunk struct {
			Data    string `json:"data"`
			Encoded bool   `json:"base64Encoded"`
			EOF     bool   `json:"eof"`
		}
		err := t.Call(ctx, "IO.read", wire.Params{"handle": handle, "size": 4 << 20}, &chunk)
		if err == nil && chunk.Encoded {
			content, err = base64.StdEncoding.AppendDecode(content, []byte(chunk.Data))
		} else {
			content = append(content, chunk.Data...)
		}
		if err != nil {
			return nil, err
		}
		if chunk.EOF {
			return content, nil
		}
	}
}
