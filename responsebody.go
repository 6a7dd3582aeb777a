package biloba

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"runtime"
	"sync"
	"time"
	"weak"

	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
)

// responseQuiet is how long ResponseBody waits for more of a response, unless the view has a timeout.
const responseQuiet = 2 * time.Second

// ResponseBody gives the body that the page got, decompressed, also after the page has navigated. It
// waits for a response that is still arriving. It fails the spec, with the reason, if there is no whole
// body to give: after a redirect or a failure, for an open stream, or past the caps of 20 MB for one
// body and 64 MiB for the latest ones together. The request must come from AllRequests, in this spec.
func (r *Request) ResponseBody() []byte {
	source, listed := r.source()
	if !listed {
		panic(fmt.Sprintf("ResponseBody needs a request from AllRequests, and got %s", r.GomegaString()))
	}
	source.b.t().Helper()
	return jsvalue.As[[]byte](source.b.do(step.OnView("ResponseBody", func(ctx context.Context, v view.View) (any, error) {
		body, err := source.request.AwaitResponseBody(ctx, cmp.Or(v.Timeout, responseQuiet))
		if err != nil {
			return nil, fmt.Errorf("%s has no response body to give: %w", r.GomegaString(), err)
		}
		return body, nil
	})))
}

// requestSource is where a Request came from.
type requestSource struct {
	b       *Biloba
	request network.Request
}

// requestSources has the source of each Request that is still in use. A field for it would break
// unkeyed literals of Request, and comparing a listed request with a literal. The key is the identity
// of the Headers map, which the copies of a Request share.
var requestSources sync.Map // weak.Pointer[byte] to requestSource

func (r *Request) identity() *byte { return (*byte)(reflect.ValueOf(r.Headers).UnsafePointer()) }

func (r *Request) setSource(source requestSource) {
	key := weak.Make(r.identity())
	requestSources.Store(key, source)
	runtime.AddCleanup(r.identity(), func(key weak.Pointer[byte]) { requestSources.Delete(key) }, key)
}

func (r *Request) source() (requestSource, bool) {
	if r == nil {
		return requestSource{}, false
	}
	value, _ := requestSources.Load(weak.Make(r.identity()))
	source, listed := value.(requestSource)
	return source, listed
}
