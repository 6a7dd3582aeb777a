package download

import (
	"context"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"strings"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/dom"
	cdpio "github.com/chromedp/cdproto/io"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/cdproto/systeminfo"

	"github.com/onsi/biloba/internal/engine/console"
	"github.com/onsi/biloba/internal/wire"
)

// ChooseRemoteDir names a new folder that is valid on the machine of a browser that Biloba did not start.
func ChooseRemoteDir(ctx context.Context, browser *wire.Session) (string, error) {
	var version cdpbrowser.GetVersionResult
	err := browser.Call(ctx, cdpbrowser.CommandGetVersion, nil, &version)
	// The user agent may have been overridden, which the browser's own command line would show.
	if strings.Contains(version.UserAgent, "Windows") && !runsOnUnix(ctx, browser) {
		return "C:/Windows/Temp/biloba-downloads-" + rand.Text(), err
	}
	return "/tmp/biloba-downloads-" + rand.Text(), err
}

func runsOnUnix(ctx context.Context, browser *wire.Session) bool {
	var info struct { // cdproto's type would also decode the description of the GPU, and could fail on it.
		CommandLine string `json:"commandLine"`
	}
	return browser.Send(systeminfo.CommandGetInfo, nil).Succeeds(ctx, &info) && strings.HasPrefix(info.CommandLine, "/")
}

// resolveBlob is a command that Chrome has and cdproto leaves out.
var resolveBlob = cdp.Command[blobRef, blobID]{Method: "IO.resolveBlob"}

type (
	blobRef struct {
		ObjectID runtime.RemoteObjectID `json:"objectId"`
	}
	blobID struct {
		UUID string `json:"uuid"`
	}
)

// ReadThroughPage reads a file on the browser's machine. The protocol has no command for that, so
// the file is put into an input of a blank page, and read from there as a blob.
func ReadThroughPage(ctx context.Context, page *wire.Session, file string) ([]byte, error) {
	field, err := wire.Call(ctx, page, runtime.Evaluate, runtime.EvaluateParams{Expression: `input=Object.assign(document.createElement("input"),{type:"file"})`})
	if err != nil {
		return nil, err
	}
	choice := dom.SetFileInputFilesParams{ObjectID: wire.OrZero(field.Result).ObjectID, Files: []string{file}}
	if err := wire.Send(page, dom.SetFileInputFiles, choice).Wait(ctx, nil); err != nil {
		return nil, err
	}
	// Reading a byte fails for a missing file, which would otherwise pass for an empty one.
	chosen, err := wire.Call(ctx, page, runtime.Evaluate,
		runtime.EvaluateParams{Expression: "input.files[0].slice(0,1).arrayBuffer().then(()=>input.files[0])", AwaitPromise: wire.Ptr(true)})
	if err != nil {
		return nil, err
	}
	if chosen.ExceptionDetails != nil {
		return nil, errors.New(console.DescribeException(chosen.ExceptionDetails))
	}
	blob, err := wire.Call(ctx, page, resolveBlob, blobRef{ObjectID: wire.OrZero(chosen.Result).ObjectID})
	if err != nil {
		return nil, err
	}
	return readStream(ctx, page, cdpio.StreamHandle("blob:"+blob.UUID))
}

func readStream(ctx context.Context, page *wire.Session, handle cdpio.StreamHandle) ([]byte, error) {
	content := []byte{}
	for {
		var chunk struct { // cdproto's ReadResult rejects text that is not valid Unicode.
			Data    string `json:"data"`
			Encoded bool   `json:"base64Encoded"`
			EOF     bool   `json:"eof"`
		}
		err := wire.Send(page, cdpio.Read, cdpio.ReadParams{Handle: handle, Size: 4 << 20}).Wait(ctx, &chunk)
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
