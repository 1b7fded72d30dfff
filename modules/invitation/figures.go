package invitation

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

type counters struct {
	sent, accepted atomic.Uint64
	// signingIn holds the transactions whose acceptance is counted only if their session opens. A sign-in
	// that stops to set up a factor or change a password is rolled back, and accepts again later.
	signingIn sync.Map
}

func (c *counters) awaitSession(tx *database.Tx) {
	c.signingIn.Store(tx.DB(), true)
	tx.OnFinish(func() { c.signingIn.Delete(tx.DB()) })
}

func (c *counters) onLoggedIn(tx *database.Tx, _ auth.LoggedIn) error {
	if _, accepting := c.signingIn.Load(tx.DB()); accepting {
		c.accepted.Add(1)
	}
	return nil
}

// Figures reports the invitations that were sent and accepted in this process.
func (m *invitations) Figures(context.Context) []kit.Figure {
	return []kit.Figure{
		{Name: "latchkey_invitations_sent_total", Help: "Invitations that were sent, or sent again.", Value: float64(m.count.sent.Load())},
		{Name: "latchkey_invitations_accepted_total", Help: "Invitations that were accepted.", Value: float64(m.count.accepted.Load())},
	}
}
