package revocation

import (
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/changefeed"
	"github.com/latchkey/latchkey/internal/standing"
	"github.com/latchkey/latchkey/modules/http_server"
)

// longestWait leaves room for a response every 500 ms, which is how a service knows that it has missed nothing.
const longestWait = 400 * time.Millisecond

type changesRequest struct {
	Cursor string `query:"cursor" doc:"The cursor from the previous response. If it is missing or no longer known, the response has reset set to true."`
}

func (m *revocation) changes(call *http_server.Call, request *changesRequest) (standing.TokenChanges, error) {
	arrived := time.Now()
	m.waiting.Add(1)
	defer m.waiting.Add(-1)
	timeout := time.NewTimer(longestWait)
	defer timeout.Stop()

	found, head, more := m.journal.since(m.cursors.open(request.Cursor), call.TenantID)
	for over := false; !over && found.empty(); found, head, more = m.journal.since(head, call.TenantID) {
		select {
		case <-more:
			continue
		case <-timeout.C:
		case <-m.Params().Hooks.Draining:
		case <-call.Context().Done():
		}
		over = true
	}
	now := time.Now()
	list := func(k kind) []string {
		return append([]string{}, slices.Compact(slices.Sorted(slices.Values(found.ids[k])))...)
	}
	return standing.TokenChanges{
		Cursor: m.cursors.seal(head), Reset: found.all, Keys: found.keys,
		Sessions: list(aSession), Users: list(aUser), Clients: list(aClient), Tokens: list(aToken),
		SettingsID: m.settingsID(), WaitedMillis: now.Sub(arrived).Milliseconds(), AgeMillis: ceilMillis(changefeed.Age(head.At, now)),
	}, nil
}
