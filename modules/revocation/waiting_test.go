package revocation_test

import (
	"net/http"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/tidwall/gjson"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func queriesOf(t *testing.T, s *Server) float64 {
	for _, figure := range s.Database.Figures(t.Context()) {
		if figure.Name == "latchkey_db_queries_total" {
			return figure.Value
		}
	}
	t.Fatal("the database does not count its queries")
	return 0
}

func TestWaitingServicesCostNoQueriesAndAreLetGoAtShutdown(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		const services = 100
		s := env.Start()
		asker := serviceOf(s.Login("admin"), "default")
		asker.settle(s)

		var answers, cutShort atomic.Int64
		var waiting sync.WaitGroup
		before := queriesOf(t, s)
		for range services {
			waiting.Go(func() {
				for cursor := asker.cursor; ; answers.Add(1) {
					r, err := asker.Try(http.MethodGet, "/auth/changes?cursor="+url.QueryEscape(cursor), nil)
					if err != nil || r.Status != http.StatusOK {
						return // The server has gone.
					}
					// Nothing changes, so only a shutdown ends a wait early.
					if cursor = r.Text("cursor"); gjson.Get(r.Body, "waited_ms").Int() < 400 {
						cutShort.Add(1)
					}
				}
			})
		}
		Eventually(t, "each has had about two answers", func() bool { return answers.Load() >= 2*services })
		if queries := queriesOf(t, s) - before; queries > services/5 { // The server's own jobs make a few.
			t.Errorf("%d answers cost %.0f queries", answers.Load(), queries)
		}
		Equal(t, "waits that ended early while the server ran", cutShort.Load(), 0)
		s.Stop()
		waiting.Wait()
		Equal(t, "the shutdown ended waits", cutShort.Load() > 0, true)
	})
}
