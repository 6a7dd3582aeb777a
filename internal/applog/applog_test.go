package applog

import (
	"context"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/slogtest"
	"time"

	. "github.com/onsi/gomega"
)

func none() []Request { return nil }

func messages(r Reading) (all []string) {
	for _, e := range r.Entries {
		all = append(all, e.Message)
	}
	return all
}

func serving(port int) (context.Context, context.CancelFunc) {
	return context.WithCancel(context.WithValue(context.Background(), http.LocalAddrContextKey, &net.TCPAddr{Port: port}))
}

func TestSlogContract(t *testing.T) {
	var log *Log
	slogtest.Run(t, func(*testing.T) slog.Handler {
		log = &Log{}
		return log.Handler(ServerOrigin)
	}, func(*testing.T) map[string]any {
		r := log.Read(false, none).Entries[0]
		result := map[string]any{slog.LevelKey: r.Level, slog.MessageKey: r.Message}
		if !r.Time.IsZero() {
			result[slog.TimeKey] = r.Time
		}
		for _, attr := range r.Attrs {
			group, names := result, strings.Split(attr.Key, ".")
			for _, name := range names[:len(names)-1] {
				if group[name] == nil {
					group[name] = map[string]any{}
				}
				group = group[name].(map[string]any)
			}
			group[names[len(names)-1]] = attr.Value
		}
		return result
	})
}

type panicking struct{}

func (panicking) MarshalJSON() ([]byte, error) { panic("no") }

type endless struct{}

func (e endless) LogValue() slog.Value { return slog.GroupValue(slog.Any("a", e)) }

func TestAwkwardValues(t *testing.T) {
	g, log := NewWithT(t), &Log{}
	cycle, changed := map[string]any{}, []int{1}
	cycle["self"] = cycle
	slog.New(log.Handler(ServerOrigin)).Info("m", "cycle", cycle, "changed", changed, "nil", nil, "panics", panicking{},
		"private", struct{ n int }{1}, "nilError", (*net.OpError)(nil), "endless", endless{}, "long", strings.Repeat("é", maxText))
	changed[0] = 2
	r := log.Read(false, none).Entries[0]
	g.Expect(r.Attrs).To(HaveExactElements(HaveField("Value", ContainSubstring("cycle")), Attr{"changed", "[1]"}, Attr{"nil", "null"},
		Attr{"panics", "!PANIC: no"}, Attr{"private", "{n:1}"}, Attr{"nilError", "<nil>"}, Attr{"long", strings.Repeat("é", maxText/2) + "…"}))
	g.Expect(r.Omitted).To(Equal(1))
}

func TestBoundedFromManyGoroutines(t *testing.T) {
	g, log := NewWithT(t), &Log{}
	logger := slog.New(log.Handler(ServerOrigin)).With("a", 1).With("b", 2).With("c", 3)
	logger.Error("first")
	var wg sync.WaitGroup
	for i := range 4 {
		wg.Go(func() {
			for range maxOthers {
				logger.Info("m", "i", i, "again", i)
			}
			log.Read(false, none)
		})
	}
	wg.Wait()
	reading := log.Read(false, none)
	g.Expect(reading.Entries).To(HaveLen(maxOthers + 1))
	g.Expect(reading.Dropped).To(Equal(3 * maxOthers))
	g.Expect(reading.Entries[0].Message).To(Equal("first"))
	g.Expect(slices.ContainsFunc(reading.Entries[1:], func(e Entry) bool { return e.Attrs[3].Value != e.Attrs[4].Value })).To(BeFalse())
}

func TestRecordsOfOtherSpecs(t *testing.T) {
	g, log := NewWithT(t), &Log{}
	logger := slog.New(log.Handler(ServerOrigin))
	heard, cancel := serving(1)
	defer cancel()
	abandoned, abandon := serving(2)
	finished, finish := serving(3)
	abandon()
	finish()
	past := time.Now().Add(-time.Second)
	answered := func(url string) Request { return Request{URL: url, Sent: past, Answered: past, Ended: past} }

	logger.InfoContext(heard, "first")
	log.End(func() []Request { return []Request{{URL: "http://a:2/", Sent: past}, answered("http://a:3/")} })
	logger.Info("between")
	log.Begin()
	log.start = log.start.Add(time.Nanosecond) // A clock may be too coarse to tell the specs apart.
	g.Eventually(time.Now).Should(BeTemporally(">", log.start))
	logger.InfoContext(heard, "heard before")
	logger.InfoContext(abandoned, "abandoned")
	logger.InfoContext(finished, "background work")
	logger.Info("own")
	_ = slog.New(log.Handler(func(context.Context) Origin { return Origin{OtherTest: true} })).Handler().Handle(heard, slog.Record{})

	g.Expect(messages(log.Read(false, none))).To(Equal([]string{"own"}))
	reading := log.Read(false, func() []Request { return []Request{answered("http://a:2/"), answered("http://a:3/")} })
	g.Expect(messages(reading)).To(Equal([]string{"background work", "own"}))
	g.Expect(reading.Foreign).To(Equal(3))
}

func TestRequestsOfARecord(t *testing.T) {
	g, now := NewWithT(t), time.Now()
	before, after := now.Add(-time.Second), now.Add(time.Second)
	requests := withAddresses([]Request{
		{URL: "http://a:1/over", Sent: before, Answered: before, Ended: before},
		{URL: "http://a:1/events", Sent: before, Answered: before, Stream: true},
		{URL: "http://a:1/x", Sent: before, Answered: after, Ended: after},
		{URL: "http://a:2/y?q", Sent: before},
		{URL: "http://a:1/later", Sent: after},
	})
	of := func(message string, origin Origin) []int {
		return requestsOf(Record{Arrived: now, Message: message, Origin: origin}, requests)
	}
	g.Expect(of("", Origin{})).To(Equal([]int{2, 3}))
	g.Expect(of("GET /y?q 200", Origin{})).To(Equal([]int{3}))
	g.Expect(of("", Origin{port: "1"})).To(Equal([]int{2}))
	g.Expect(of("", Origin{port: "9"})).To(BeEmpty())
	g.Expect(of("", Origin{port: "1", over: true})).To(BeEmpty())
}
