package sso

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/modules/kit"
)

// maxWaiting is how many of one tenant's requests may wait for its providers in one process. Further
// requests are refused at once, so a provider that hangs cannot use up the server's sockets and memory.
const maxWaiting = 100

type waiters struct {
	mu       sync.Mutex
	byTenant map[string]int
}

// enter counts a request until leave is called.
func (w *waiters) enter(c *company.Connection) (leave func(), err error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.byTenant[c.TenantID] >= maxWaiting {
		return nil, company.Down(c, errors.New("too many sign-ins are waiting for an answer"))
	}
	if w.byTenant == nil {
		w.byTenant = map[string]int{}
	}
	w.byTenant[c.TenantID]++
	return func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		if w.byTenant[c.TenantID]--; w.byTenant[c.TenantID] == 0 {
			delete(w.byTenant, c.TenantID)
		}
	}, nil
}

func (w *waiters) on(c *company.Connection, work func() error) error {
	leave, err := w.enter(c)
	if err != nil {
		return err
	}
	defer leave()
	return work()
}

var (
	types        = [...]company.Type{company.TypeOIDC, company.TypeSAML, company.TypeLDAP}
	outcomeNames = [...]string{"proved", "refused", "unavailable"}
)

// outcomes counts sign-in results, indexed like types and outcomeNames.
type outcomes [len(types)][len(outcomeNames)]atomic.Uint64

func (o *outcomes) count(kind company.Type, err error) {
	outcome := 0
	if errors.Is(err, kit.ErrUnavailable) {
		outcome = 2
	} else if err != nil {
		outcome = 1
	}
	o[slices.Index(types[:], kind)][outcome].Add(1)
}

// Figures reports this process's sign-ins at connections, by type and outcome.
func (m *sso) Figures(context.Context) (figures []kit.Figure) {
	for i, kind := range types {
		for j, outcome := range outcomeNames {
			figures = append(figures, kit.Figure{
				Name: "latchkey_sso_answers_total", Help: "Sign-ins at identity providers and directories, by type and outcome.",
				Labels: map[string]string{"type": string(kind), "outcome": outcome}, Value: float64(m.outcomes[i][j].Load()),
			})
		}
	}
	return figures
}
