package biloba

import (
	"context"
	"log/slog"

	"github.com/onsi/biloba/internal/applog"
	"github.com/onsi/biloba/internal/engine/intercept"
	"github.com/onsi/biloba/internal/route"
	"github.com/onsi/biloba/internal/testrunner"
)

// LogHandler gives a handler for the log of the app under test, as in slog.New(b.LogHandler()). A failure
// quotes the spec's records of level Error and above, and its trace shows those of all levels beside the
// requests, without their secrets. Log with the request's context, as ErrorContext does, to tie a record
// to its request.
//
// The handler is safe from any goroutine and serves all tabs of the connection, so a BeforeSuite can make
// it once. With Open it serves that test. It prints nothing, and discards what arrives between specs.
func (b *Biloba) LogHandler() slog.Handler {
	test := testrunner.PlainName(b.t())
	return b.session().Evidence.Log.Handler(func(ctx context.Context) applog.Origin {
		visit := intercept.VisitOf(ctx)
		if visit == nil {
			return applog.ServerOrigin(ctx)
		}
		served := visit.Served()
		origin := applog.Origin{Method: served.Method, URL: served.URL, ID: served.NetworkID, Began: served.Began, Lasting: served.Lasting}
		if r := route.Of(served.Rule); r != nil {
			origin.OtherTest = testrunner.Unrelated(test, r.Test)
		}
		return origin
	})
}
